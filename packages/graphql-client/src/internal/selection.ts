import { Equal, Hash, Pipeable, Predicate } from "effect"
import type { Arguments } from "./values.ts"
import type { Block } from "./document.ts"

export type Path = ReadonlyArray<string | number>

/** Reads a selection's result out of the object that it was made on. */
export type Read<A> = (object: Readonly<Record<string, unknown>>, path: Path) => A

/** A directive with its arguments. Generated clients have a function for each of the schema's. */
export interface Directive {
  readonly name: string
  readonly args: Arguments
}

/** Writing a selection settles its aliases, and so gives the reader that fits them. */
export type Write<A> = (block: Block, directives: ReadonlyArray<Directive>) => Read<A>

const TypeId = "~@sycorax/graphql-client/Selection"

/** Something to ask of a value of the GraphQL type `Origin`, which gives an `A`. */
export interface Selection<out Origin extends string, out A> extends Pipeable.Pipeable {
  readonly [TypeId]: { readonly origin: Origin; readonly result: A }
}

/** A selection, or a record or a tuple of them. */
export type Selectable<Origin extends string> =
  | Selection<Origin, unknown>
  | ReadonlyArray<Selectable<Origin>>
  | { readonly [key: string]: Selectable<Origin> }

/** What a selection gives; for a record or a tuple, the same shape. */
export type Result<S> =
  Selectable<never> extends S
    ? unknown
    : S extends Selection<string, infer A>
      ? A
      : { readonly [Key in keyof S]: Result<S[Key]> }

/** An enum value, or a member of a union or an interface, that the server has gained since the client was generated. */
export interface Unknown {
  readonly _tag: "Unknown"
  readonly name: string
}

/** Two selections are equal only if they are one, since what they hold is a function. */
const prototype = {
  ...Pipeable.Prototype,
  [Equal.symbol](that: unknown): boolean {
    return this === that
  },
  [Hash.symbol](): number {
    return Hash.random(this)
  }
}

// The type's fields are phantoms, and these two functions are their boundary.
export const make = <Origin extends string, A>(write: Write<A>): Selection<Origin, A> =>
  Object.assign(Object.create(prototype), { [TypeId]: write })

export const writerOf = (selectable: Selectable<string>): Write<unknown> => {
  if (Predicate.hasProperty(selectable, TypeId)) return selectable[TypeId] as unknown as Write<unknown>
  if (!Predicate.isObjectOrArray(selectable)) {
    throw new TypeError(
      `Expected a selection, but got ${typeof selectable}. A field with arguments or fields of its own must be called.`
    )
  }
  const parts = Object.entries(selectable).map(([key, part]) => [key, writerOf(part as Selectable<string>)] as const)
  return (block, directives) => {
    const readers = parts.map(([key, write]) => [key, write(block, directives)] as const)
    return Array.isArray(selectable)
      ? (object, path) => readers.map(([, read]) => read(object, path))
      : (object, path) => Object.fromEntries(readers.map(([key, read]) => [key, read(object, path)]))
  }
}
