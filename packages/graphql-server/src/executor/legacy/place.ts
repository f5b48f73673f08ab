import { Predicate } from "effect"

export type Key = string | number

/** A position in the response, with all that the parts so far have put there. The parts' own data is never changed. */
export class Place {
  readonly value: unknown
  /** For a list, with its streamed items. */
  length: number
  /** The errors that made this null, until they are sent. */
  errors: Array<object> | undefined = undefined
  private readonly parent: Place | undefined
  private readonly key: Key
  /** Made as they are asked for. */
  private children: Map<Key, Place> | undefined = undefined

  constructor(value: unknown, parent?: Place, key: Key = "") {
    this.value = value
    this.length = Array.isArray(value) ? value.length : 0
    this.parent = parent
    this.key = key
  }

  get path(): Array<Key> {
    return this.parent === undefined ? [] : [...this.parent.path, this.key]
  }

  /** Undefined if it has not arrived. */
  child(key: Key): Place | undefined {
    const known = this.children?.get(key)
    if (known !== undefined || !Predicate.isObjectOrArray(this.value) || !Object.hasOwn(this.value, key)) return known
    return this.add(key, (this.value as Record<Key, unknown>)[key])
  }

  add(key: Key, value: unknown): Place {
    const child = new Place(value, this, key)
    ;(this.children ??= new Map()).set(key, child)
    return child
  }

  /** As far along a path as there is data. */
  nearest(path: ReadonlyArray<Key>): Place {
    const child = path.length > 0 ? this.child(path[0]) : undefined
    return child === undefined ? this : child.nearest(path.slice(1))
  }

  isWithin(places: ReadonlySet<Place>): boolean {
    return places.has(this) || this.parent?.isWithin(places) === true
  }
}
