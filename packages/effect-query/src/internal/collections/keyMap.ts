import { MutableHashMap, Option } from "effect"
import { IntMap } from "./intMap.ts"

const isInteger = (key: unknown): key is number => typeof key === "number" && (key | 0) === key

/** A map whose keys compare with `Equal`. Primitives, the usual keys, go to a plain `Map` and allocate nothing. */
export class KeyMap<V> {
  private integers: IntMap<V> | undefined = undefined
  private primitives: Map<unknown, V> | undefined = undefined
  private objects: MutableHashMap.MutableHashMap<unknown, V> | undefined = undefined

  get(key: unknown): V | undefined {
    if (isInteger(key)) return this.integers?.get(key | 0)
    if (typeof key !== "object") return this.primitives?.get(key)
    return this.objects && Option.getOrUndefined(MutableHashMap.get(this.objects, key))
  }

  set(key: unknown, value: V): void {
    if (isInteger(key)) (this.integers ??= new IntMap()).set(key | 0, value)
    else if (typeof key !== "object") (this.primitives ??= new Map()).set(key, value)
    else MutableHashMap.set((this.objects ??= MutableHashMap.empty()), key, value)
  }

  delete(key: unknown): void {
    if (isInteger(key)) this.integers?.set(key | 0, undefined)
    else if (typeof key !== "object") this.primitives?.delete(key)
    else if (this.objects !== undefined) MutableHashMap.remove(this.objects, key)
  }

  clear(): void {
    this.integers = this.primitives = this.objects = undefined
  }
}
