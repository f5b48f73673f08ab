import { Query, type QueryRun } from "@sycorax/effect-query"
import { Effect, Option, Schema, SchemaIssue, SchemaTransformation, type Types } from "effect"
import { ID } from "../Scalar.ts"
import { alternativesOf, propertiesOf } from "../schema/ast/ast.ts"
import { ownName, statedName } from "../schema/ast/names.ts"
import { toRecord } from "../schema/definition/annotations.ts"
import { attach } from "../schema/definition/attach.ts"
import { type Api, faultyPart, makeApi, partsOf } from "../schema/definition/definition.ts"
import type { FieldBuilder, RootFieldBuilder } from "../schema/definition/Field.ts"
import { sizedBy } from "../schema/draft/sizes.ts"
import { TypeNames } from "../schema/resolve/typeNames.ts"
import { decodeToken, type Tokens, tokensOf } from "./tokens.ts"

const typeNames = new TypeNames()

const Node = Schema.Struct({
  id: ID.annotateKey({ description: "Names this object among all the objects of the API." })
}).annotate(toRecord({ name: "Node", kind: "interface", typeOf: (value) => typeNames.of(value) }))

/** What an id says of its type: the type's name, or for a struct without one, its keys. */
const nameOf = (type: Schema.Constraint): string => {
  const { wrappers, members } = alternativesOf(type.ast)
  return (
    ownName(wrappers) ??
    `{${members
      .flatMap(propertiesOf)
      .map(({ key }) => key)
      .toSorted()}}`
  )
}

/** Clients may hold ids that say only "Node", for a type that states no name. Those are read, and never written. */
const idsOf = <Key>(type: Schema.Constraint, key: Schema.Codec<Key, unknown>): Tokens<Key> => {
  const own = tokensOf(nameOf(type), key)
  if (statedName(alternativesOf(type.ast).wrappers) !== undefined) return own
  const nameless = tokensOf("Node", key)
  return { encode: own.encode, decode: (id) => Option.orElse(own.decode(id), () => nameless.decode(id)) }
}

/** The Schema of one type's global ids, for arguments: an `ID` to clients, and the key to resolvers. */
export const globalId = <Key>(type: Schema.Constraint, key: Schema.Codec<Key, unknown>): Schema.Codec<Key, string> => {
  const tokens = idsOf(type, key)
  const issue = new SchemaIssue.InvalidValue({ message: `It is not the id of a ${nameOf(type)}.` })
  const transformation = SchemaTransformation.transformEffect({
    decode: (id: string) => Effect.fromOption(tokens.decode(id), () => issue),
    encode: (value: Key) => Effect.succeed(tokens.encode(value))
  })
  return ID.pipe(Schema.decodeTo(Schema.toType(key), transformation))
}

/** A type whose objects can be fetched again by a global id. */
export interface NodeType<out R> {
  readonly type: Schema.Constraint
  readonly idOf: (node: never) => string
  readonly find: (id: string) => Effect.Effect<Option.Option<unknown>, unknown, R | QueryRun>
}

/** Options of `nodeType`. */
export interface NodeOptions<A, Key, R> {
  /** The Schema of what tells the type's objects apart. */
  readonly key: Schema.Codec<Key, unknown>
  readonly keyOf: (node: A) => Key
  readonly find: (key: Key) => Effect.Effect<Option.Option<A>, unknown, R>
}

/** Describes one type for `nodes`. */
export const nodeType = <S extends Schema.Constraint, Key, R = never>(
  type: S,
  options: NodeOptions<S["Type"], Key, R>
): NodeType<Exclude<R, QueryRun>> => {
  const tokens: Tokens<Key> = idsOf(type, options.key)
  return {
    type,
    idOf: (node) => tokens.encode(options.keyOf(node)),
    find: (id) => Option.match(tokens.decode(id), { onNone: () => Effect.succeedNone, onSome: options.find }) as never
  }
}

/**
 * Adds the interface `Node` and the fields `node(id:)` and `nodes(ids:)`. Each type implements `Node`, and its field
 * `id` becomes the global id. An id that names nothing gives null.
 */
export const nodes = <R = never>(types: ReadonlyArray<NodeType<R>>): Api<Types.NoInfer<R>> => {
  const byName = new Map(types.map((nodeType) => [nameOf(nodeType.type), nodeType]))
  // The Schema of an interface has only its own keys, and so says less than is true of these values.
  const find = (id: string): Effect.Effect<typeof Node.Type | null> => {
    const [name = ""] = Option.getOrElse(decodeToken(id), () => [])
    const found = byName.get(name)?.find(id) ?? Effect.succeedNone
    return Query.map(found, (node) => (Option.isSome(node) ? typeNames.as(name, node.value as object) : null)) as never
  }
  const roots = attach("Query", (field: RootFieldBuilder) => ({
    node: field(Schema.NullOr(Node), { args: { id: ID }, resolve: ({ id }) => find(id) }),
    // Each item is a query of its own, so that one failure takes only its own place.
    nodes: field(Schema.Array(Schema.NullOr(Node)), {
      args: { ids: Schema.Array(ID) },
      ...{ unlisted: [sizedBy("ids")] },
      resolve: ({ ids }) => ids.map(find) as never
    })
  }))
  const ids = types.map(({ type, idOf }) =>
    attach(type, (field: FieldBuilder<never>) => ({ id: field(ID, { resolve: (node) => idOf(node) }) }), {
      overrides: true,
      implements: [Node]
    })
  )
  const twice = types.map(({ type }) => nameOf(type)).filter((name, i, all) => all.indexOf(name) < i)
  const faults = twice.map((name) =>
    faultyPart(name, "Two node types have this name, and so would share their ids. Give one another identifier.")
  )
  return makeApi(...[roots, ...ids].flatMap(partsOf), ...faults)
}
