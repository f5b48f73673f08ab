/** The type that each object was asked for as. A row need not show its type, and `resolveType` sees nothing else. */
export class TypeNames {
  readonly #names = new WeakMap<object, string>()

  of(value: unknown): string | undefined {
    return this.#names.get(value as object)
  }

  /** One row may be two things, such as a book and its statistics. The second gets a stand-in with its own identity. */
  as(name: string, found: object): object {
    const isTaken = (this.#names.get(found) ?? name) !== name
    const get = (target: object, key: PropertyKey): unknown => Reflect.get(target, key)
    const value = isTaken ? new Proxy(found, { get }) : found
    this.#names.set(value, name)
    return value
  }
}
