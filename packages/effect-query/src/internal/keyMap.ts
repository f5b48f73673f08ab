import { MutableHashMap, Option } from "effect"

/** A map whose keys compare with `Equal`. Primitives, the usual keys, go to a plain `Map` and allocate nothing. */
export class KeyMap<V> {
  private readonly primitives = new Map<unknown, V>()
  private objects: MutableHashMap.MutableHashMap<unknown, V> | undefined = undefined

  get(key: unknown): V | undefined {
    if (typeof key !== "object") return this.primitives.get(key)
    return this.objects && Option.getOrUndefined(MutableHashMap.get(this.objects, key))
  }

  set(key: unknown, value: V): void {
    if (typeof key !== "object") this.primitives.set(key, value)
    else MutableHashMap.set((this.objects ??= MutableHashMap.empty()), key, value)
  }

  delete(key: unknown): void {
    if (typeof key !== "object") this.primitives.delete(key)
    else if (this.objects !== undefined) MutableHashMap.remove(this.objects, key)
  }

  clear(): void {
    this.primitives.clear()
    this.objects = undefined
  }
}
