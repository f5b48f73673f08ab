/** From an entity's representation to the entity. */
import { Query, type QueryRun } from "@sycorax/effect-query"
import { Effect, Option, Predicate, Schema } from "effect"
import * as G from "graphql"
import { toEffect } from "../internal/results.ts"
import { type Api, makeApi } from "../schema/definition/definition.ts"
import type { Resolved, ResultServices } from "../schema/definition/Field.ts"
import { InputTypes } from "../schema/derive/inputTypes.ts"
import { Registry } from "../schema/derive/registry.ts"
import { argumentSite } from "../schema/derive/sites.ts"
import { Faults } from "../schema/draft/faults.ts"
import { key } from "./directives.ts"

/** Finds the entity that a representation stands for. */
export type Reference<R = never> = (representation: unknown) => Effect.Effect<unknown, unknown, R>

/** How to find an entity by one key. */
export interface ReferenceOptions<Fields extends Schema.Struct.Fields, Resolve> {
  /** The fields of the key, decoded as arguments are. Those for `@requires` are optional keys. */
  readonly representation: Fields
  /** Null or `Option.none()` means that there is no such entity. */
  readonly resolve: Resolve
}

type Find<Fields extends Schema.Struct.Fields, A> = (
  representation: Schema.Struct.Type<Fields>
) => Resolved<A | Option.Option<A> | null | undefined>

type Needs<Fields extends Schema.Struct.Fields, Out> =
  | ResultServices<Out>
  | Exclude<Fields[keyof Fields]["DecodingServices"], QueryRun>

/** A representation does not have this key, but may have another. */
class Mismatch extends G.GraphQLError {
  constructor(reason: string) {
    super(`The representation is invalid: ${reason}`, { extensions: { code: "BAD_USER_INPUT" } })
  }
}

/** A router also sends `__typename`, and whatever other fields it has been told to. */
const withoutOthers = (value: unknown, type: G.GraphQLInputType): unknown => {
  const nullable = G.getNullableType(type)
  if (G.isListType(nullable) && Array.isArray(value)) return value.map((item) => withoutOthers(item, nullable.ofType))
  if (!G.isInputObjectType(nullable) || !Predicate.isObject(value)) return value
  const known = Object.values(nullable.getFields()).filter(({ name }) => Object.hasOwn(value, name))
  return Object.fromEntries(known.map((field) => [field.name, withoutOthers(value[field.name], field.type)]))
}

type Decode = (representation: unknown) => Effect.Effect<unknown, Mismatch, unknown>

const decoderOf = (fields: Schema.Struct.Fields): Decode => {
  const struct = Schema.Struct(fields)
  const faults = new Faults()
  const registry: Registry = new Registry(faults, () => inputs)
  const inputs = new InputTypes(registry)
  const site = { coordinate: "representation", name: "Representation" }
  const { configs, adapt } = inputs.fields(struct.ast, (name) => argumentSite(site, name), "ARGUMENT_DEFINITION")
  registry.finish()
  if (faults.all.length > 0)
    throw new TypeError(faults.all.map((fault) => `${fault.coordinate}: ${fault.message}`).join("\n"))
  const type = new G.GraphQLInputObjectType({ name: "_Representation", fields: configs })
  const decode = Schema.decodeUnknownEffect(struct)
  return (representation) => {
    const given = withoutOthers(representation, type)
    const coerced = G.coerceInputValue(given, type)
    if (coerced !== undefined)
      return Effect.mapErrorEager(decode(adapt(coerced)), ({ message }) => new Mismatch(message))
    const reasons: Array<string> = []
    G.validateInputValue(given, type, ({ message }) => reasons.push(message), true)
    return Effect.fail(new Mismatch(reasons[0]))
  }
}

/** The `__resolveReference` of a type in `Api.fromSDL`. */
export const reference = <Fields extends Schema.Struct.Fields, Resolve extends Find<Fields, unknown>>({
  representation,
  resolve
}: ReferenceOptions<Fields, Resolve>): Reference<Needs<Fields, ReturnType<Resolve>>> => {
  let decode: Decode | undefined
  const find: Reference<unknown> = (given) =>
    Query.flatMap((decode ??= decoderOf(representation))(given), (decoded) =>
      toEffect(resolve(decoded as Schema.Struct.Type<Fields>))
    )
  return find as Reference<never>
}

type ServicesOf<Ref> = Ref extends Reference<infer R> ? R : never

/** For a type with several keys: the first reference whose representation fits finds the entity. */
export const references = <const All extends readonly [Reference<unknown>, ...Array<Reference<unknown>>]>(
  ...all: All
): Reference<ServicesOf<All[number]>> =>
  all.reduce(
    (first, second) => (given) =>
      Query.catch(first(given), (error) => (error instanceof Mismatch ? second(given) : Effect.fail(error)))
  ) as Reference<never>

/**
 * Makes a type an entity with one key; call it again for another. Entities are found together, so a Query batches.
 *
 * ```ts
 * Federation.entity(Book, { key: "id", representation: { id: Schema.Int }, resolve: ({ id }) => Books.find(id) })
 * ```
 */
export const entity = <
  S extends Schema.Constraint,
  Fields extends Schema.Struct.Fields,
  Resolve extends Find<Fields, S["Type"]>
>(
  type: S,
  options: ReferenceOptions<Fields, Resolve> & { readonly key: string }
): Api<Needs<Fields, ReturnType<Resolve>>> => {
  const use = { ...key({ fields: options.key }), attachment: reference(options) }
  return makeApi(
    { kind: "declaration", types: [type] },
    { kind: "extension", target: type, fields: () => ({}), directives: [use] }
  )
}
