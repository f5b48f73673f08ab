import { ObjectMap } from "../keys/objectMap.ts"
import { IntMap } from "./intMap.ts"

const isInteger = (key: unknown): key is number => typeof key === "number" && (key | 0) === key

/** A map of a source's keys. Primitives, the usual ones, allocate nothing. For the rest, see Note [Object keys]. */
export class KeyMap<V> {
  private integers: IntMap<V> | undefined = undefined
  private primitives: Map<unknown, V> | undefined = undefined
  private objects: ObjectMap<V> | undefined = undefined
  /** Whether an opaque key is kept, by reference. That is right only for a map that is filled and read at once. */
  private readonly keepsOpaque: boolean

  constructor(keepsOpaque: boolean = false) {
    this.keepsOpaque = keepsOpaque
  }

  get(key: unknown): V | undefined {
    if (isInteger(key)) return this.integers?.get(key | 0)
    if (typeof key !== "object" || key === null) return this.primitives?.get(key)
    return this.objects?.get(key)
  }

  set(key: unknown, value: V): void {
    if (isInteger(key)) (this.integers ??= new IntMap()).set(key | 0, value)
    else if (typeof key !== "object" || key === null) (this.primitives ??= new Map()).set(key, value)
    else (this.objects ??= new ObjectMap(this.keepsOpaque)).set(key, value)
  }

  delete(key: unknown): void {
    if (isInteger(key)) this.integers?.set(key | 0, undefined)
    else if (typeof key !== "object" || key === null) this.primitives?.delete(key)
    else this.objects?.delete(key)
  }

  clear(): void {
    this.integers = this.primitives = this.objects = undefined
  }
}
