import * as Equal from "effect/Equal"
import * as Hash from "effect/Hash"
import * as Pipeable from "effect/Pipeable"
import * as Predicate from "effect/Predicate"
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

/**
 * What a selection was made of, which is what `Equal` compares. It is worked out when first asked for, since most
 * selections are never compared.
 */
export type Structure = () => ReadonlyArray<unknown>

const StructureId = "~@sycorax/graphql-client/Selection/structure"

interface Structured {
  readonly [StructureId]: Structure
}

const prototype = {
  ...Pipeable.Prototype,
  [Equal.symbol](this: Structured, that: Partial<Structured>): boolean {
    return Equal.equals(this[StructureId](), that[StructureId]?.())
  },
  [Hash.symbol](this: Structured): number {
    return Hash.hash(this[StructureId]())
  }
}

// The type's fields are phantoms, and `make` and `writerOf` are their boundary.
export const make = <Origin extends string, A>(structure: Structure, write: Write<A>): Selection<Origin, A> => {
  let known: ReadonlyArray<unknown> | undefined
  return Object.assign(Object.create(prototype), { [TypeId]: write, [StructureId]: () => (known ??= structure()) })
}

/** One selection of a record or a tuple. The order of a record counts, since a mutation's fields run in it. */
export const toSelection = (selectable: Selectable<string>): Selection<string, unknown> => {
  if (Predicate.hasProperty(selectable, TypeId)) return selectable as Selection<string, unknown>
  if (!Predicate.isObjectOrArray(selectable)) {
    throw new TypeError(
      `Expected a selection, but got ${typeof selectable}. A field with arguments or fields of its own must be called.`
    )
  }
  const isTuple = Array.isArray(selectable)
  const parts = Object.entries(selectable).map(([key, part]) => [key, toSelection(part as Selectable<string>)] as const)
  return make(
    () => ["all", isTuple, parts],
    (block, directives): Read<unknown> => {
      const readers = parts.map(([key, part]) => [key, writerOf(part)(block, directives)] as const)
      return isTuple
        ? (object, path) => readers.map(([, read]) => read(object, path))
        : (object, path) => Object.fromEntries(readers.map(([key, read]) => [key, read(object, path)]))
    }
  )
}

export const writerOf = (selectable: Selectable<string>): Write<unknown> =>
  toSelection(selectable)[TypeId] as unknown as Write<unknown>
