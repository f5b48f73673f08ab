/** What the output of `sycorax client` is made of. Programs use that output, and not this. */
import * as Predicate from "effect/Predicate"
import { Block } from "./internal/document.ts"
import { isFile } from "./internal/files.ts"
import {
  type Directive,
  make,
  type Result,
  type Selectable,
  type Selection,
  toSelection,
  type Unknown,
  writerOf
} from "./internal/selection.ts"
import {
  type BuiltIn,
  comparable,
  decodeLeaf,
  type Leaf,
  type Signature,
  through,
  undecodable,
  unexpected
} from "./internal/values.ts"

export type { Selection, Unknown }
export type { BuiltIn, Enum, InputObject, Scalar } from "./internal/values.ts"

/** A name that no type of a schema can hide. */
export type List<A> = ReadonlyArray<A>

type Present<Type extends string, A> = Type extends `[${infer Item}]` ? List<Wrapped<Item, A>> : A

/** `A` inside the lists and nulls of a GraphQL type. */
export type Wrapped<Type extends string, A> = Type extends `${infer Inner}!`
  ? Present<Inner, A>
  : Present<Type, A> | null

/** Exactly one of the fields. */
export type OneOf<Fields> = {
  [Key in keyof Fields]: Pick<Fields, Key> & { readonly [Other in Exclude<keyof Fields, Key>]?: undefined }
}[keyof Fields]

type Given<Args> = {} extends Args ? [args?: Args] : [args: Args]

/** A scalar or enum field with arguments. */
export type LeafFieldWith<Origin extends string, A, Args> = (...args: Given<Args>) => Selection<Origin, A>

/** A field of an object type, which takes what to select on that. */
export type ObjectField<Origin extends string, Type extends string, Inner extends string> = <
  const S extends Selectable<Inner>
>(
  selection: S
) => Selection<Origin, Wrapped<Type, Result<S>>>

/** The same with arguments, which may be left out if none is required. */
export type ObjectFieldWith<Origin extends string, Type extends string, Inner extends string, Args> = ({} extends Args
  ? ObjectField<Origin, Type, Inner>
  : unknown) &
  (<const S extends Selectable<Inner>>(args: Args, selection: S) => Selection<Origin, Wrapped<Type, Result<S>>>)

type Cases<Members> = { readonly [Name in keyof Members]: Selectable<Members[Name] & string> }
type NoOthers<Given, Members> = { readonly [Name in Exclude<keyof Given, keyof Members>]: never }
type Outcome<Given> = { [Name in keyof Given]: Result<Given[Name]> }[keyof Given]

/** Takes a selection for every member of a union or an interface. */
export type MatchAll<Origin extends string, Members> = <const C extends Cases<Members>>(
  cases: C & NoOthers<C, Members>
) => Selection<Origin, Outcome<C> | Unknown>

/** Takes selections for some members, or for interfaces of theirs. A member's own wins, and then the first that fits. */
export type MatchSome<Origin extends string, Members> = <const C extends Partial<Cases<Members>>>(
  cases: C & NoOthers<C, Members>
) => Selection<Origin, Outcome<C> | undefined>

/** Makes a use of a directive. */
export type DirectiveOf<Args> = (...args: Given<Args>) => Directive

/** GraphQL's `String`. */
export const String: BuiltIn = { expected: "a string", is: (value) => typeof value === "string" }

/** GraphQL's `ID`. */
export const ID: BuiltIn = String

/** GraphQL's `Int`. */
export const Int: BuiltIn = { expected: "an integer", is: (value) => Number.isSafeInteger(value) }

/** GraphQL's `Float`. */
export const Float: BuiltIn = { expected: "a finite number", is: (value) => Number.isFinite(value) }

/** GraphQL's `Boolean`. */
export const Boolean: BuiltIn = { expected: "a boolean", is: (value) => typeof value === "boolean" }

/** What the scalar `Upload` takes: a `Blob`, of which a `File` is one. */
export type Upload = Blob

/** The scalar `Upload`. */
export const Upload: BuiltIn = { expected: "a File or a Blob", is: isFile }

type Args = Readonly<Record<string, unknown>>
type Erased = Selectable<string>

const none = (): Signature => ({})

const own = (object: Args, name: string): unknown => (Object.hasOwn(object, name) ? object[name] : undefined)

// Each constructor below gives whatever type the generated annotation asks for. The generator is what makes them agree.

const leaf = <Typed>(name: string, type: string, codec: () => Leaf, signature: () => Signature, given: Args): Typed =>
  make(
    () => ["leaf", name, codec, comparable({ owner: name, signature: signature(), given })],
    (block, directives) => {
      const { variables } = block
      const rest =
        variables.printArguments({ owner: name, signature: signature(), given }) + variables.printDirectives(directives)
      const key = block.field(name, rest, block.isMutation ? undefined : `${name}${rest}: ${type}`)
      return (object, path) =>
        through(type, own(object, key), [...path, key], undecodable, (value, at) => decodeLeaf(codec(), value, at))
    }
  ) as Typed

/** A scalar or enum field. */
export const leafField = <Typed>(name: string, type: string, codec: () => Leaf): Typed =>
  leaf(name, type, codec, none, {})

/** A scalar or enum field with arguments. */
export const leafFieldWith = <Typed>(
  name: string,
  type: string,
  codec: () => Leaf,
  signature: () => Signature
): Typed => ((given: Args = {}) => leaf(name, type, codec, signature, { ...given })) as Typed

/** `__typename`. */
export const typename = <Typed>(): Typed => leafField("__typename", "String!", () => String)

/** A field of an object type. */
export const objectField = <Typed>(name: string, type: string, signature = none): Typed =>
  ((...parameters: [Erased] | [Args, Erased]) => {
    const [given, selectable] = parameters.length === 1 ? [{}, ...parameters] : parameters
    const args = { owner: name, signature: signature(), given: { ...given } }
    const selection = toSelection(selectable)
    return make(
      () => ["object", name, type, comparable(args), selection],
      (block, directives) => {
        const { variables } = block
        const head = variables.printArguments(args) + variables.printDirectives(directives)
        const inner = new Block(variables)
        const read = writerOf(selection)(inner, [])
        const key = block.field(name, `${head} ${inner.print()}`)
        return (object, path) =>
          through(type, own(object, key), [...path, key], undecodable, (value, at) => {
            if (Predicate.isObject(value)) return read(value, at)
            throw undecodable(at, unexpected("an object", value))
          })
      }
    )
  }) as Typed

type Implementers = Readonly<Record<string, ReadonlyArray<string>>>

const match = <Typed>(implementers: Implementers, otherwise: (name: string) => unknown): Typed =>
  ((cases: Readonly<Record<string, Erased | undefined>>) => {
    const selections = Object.entries(cases).flatMap(([name, selectable]) =>
      selectable ? [[name, toSelection(selectable)] as const] : []
    )
    return make(
      () => ["match", otherwise, selections],
      (block, directives) => {
        const readName = writerOf(typename())(block, [])
        const readers = new Map(
          selections.map(([name, selection]) => [
            name,
            block.fragment(` on ${name}`, (inner) => writerOf(selection)(inner, directives))
          ])
        )
        return (object, path) => {
          const name = readName(object, path) as string
          const fitting = readers.has(name)
            ? name
            : [...readers.keys()].find((key) => Object.hasOwn(implementers, key) && implementers[key].includes(name))
          return fitting === undefined ? otherwise(name) : readers.get(fitting)!(object, path)
        }
      }
    )
  }) as Typed

/** The exhaustive match of a union or an interface. */
export const matchAll = <Typed>(): Typed => match({}, (name): Unknown => ({ _tag: "Unknown", name }))

/** The partial match. `implementers` has the members that implement each interface. */
export const matchSome = <Typed>(implementers: Implementers): Typed => match(implementers, () => undefined)

/** A directive of the schema. */
export const directive = <Typed>(name: string, signature: () => Signature): Typed =>
  ((given: Args = {}): Directive => ({
    name,
    args: { owner: `@${name}`, signature: signature(), given: { ...given } }
  })) as Typed
