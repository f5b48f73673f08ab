/** From an entity's representation to the entity. */
import { Query, type QueryRun } from "@sycorax/effect-query"
import { Effect, Option, Predicate, Schema, SchemaAST } from "effect"
import * as G from "graphql"
import { exactFields, holdsLongNumber } from "../internal/numbers.ts"
import { toEffect } from "../internal/results.ts"
import { coerceInputValue, faultsOfValue } from "../internal/versions/values.ts"
import { wireOf } from "../schema/ast/ast.ts"
import { type Api, makeApi } from "../schema/definition/definition.ts"
import type { Resolved, ResultServices } from "../schema/definition/Field.ts"
import { InputTypes } from "../schema/derive/inputTypes.ts"
import { Registry } from "../schema/derive/registry.ts"
import { argumentSite } from "../schema/derive/sites.ts"
import { Faults } from "../schema/draft/faults.ts"
import { key } from "./directives.ts"
import { type Fit, fitTo } from "./fieldSets.ts"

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
    const exact = holdsLongNumber(representation)
      ? exactFields(representation as object, (name) => type.getFields()[name]?.type)
      : representation
    const given = withoutOthers(exact, type)
    const coerced = coerceInputValue(given, type)
    if (coerced !== undefined)
      return Effect.mapErrorEager(decode(adapt(coerced)), ({ message }) => new Mismatch(message))
    return Effect.fail(new Mismatch(faultsOfValue(given, type)[0]))
  }
}

/** The key of each reference. One that is not here is always tried. */
const keys = new WeakMap<
  Reference<unknown>,
  { readonly fields: string; readonly fit: (representation: unknown) => Fit }
>()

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
  const names = Object.keys(representation)
  const needed = names.filter((name) => !SchemaAST.isOptional(wireOf(representation[name].ast)))
  const fields = (needed.length > 0 ? needed : names).join(" ")
  if (fields !== "") keys.set(find, { fields, fit: fitTo(fields) })
  return find as Reference<never>
}

type ServicesOf<Ref> = Ref extends Reference<infer R> ? R : never

const bestFirst: ReadonlyArray<Fit> = ["all", "nulls", "some"]

const noKey = (all: ReadonlyArray<Reference<unknown>>): Effect.Effect<never, Mismatch> =>
  Effect.fail(new Mismatch(`It lacks the key ${all.map((one) => `"${keys.get(one)?.fields}"`).join(" or ")}.`))

/** For a type with several keys: of the references whose key was sent, the first that decodes it finds the entity. */
export const references =
  <const All extends readonly [Reference<unknown>, ...Array<Reference<unknown>>]>(
    ...all: All
  ): Reference<ServicesOf<All[number]>> =>
  (given) => {
    const found = all.map((one) => keys.get(one)?.fit(given) ?? "all")
    const [first, ...rest] = bestFirst.flatMap((fit) => all.filter((_, i) => found[i] === fit))
    return rest.reduce(
      (tried, next) => Query.catch(tried, (error) => (error instanceof Mismatch ? next(given) : Effect.fail(error))),
      first === undefined ? noKey(all) : first(given)
    ) as never
  }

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
  const attachment: Reference<unknown> = reference(options)
  const fit = fitTo(options.key)
  // A part of a key is no key. Only where the key is not known may the rest be fields for `@requires`.
  keys.set(attachment, { fields: options.key, fit: (given) => (fit(given) === "some" ? "none" : fit(given)) })
  const use = { ...key({ fields: options.key }), attachment }
  return makeApi(
    { kind: "declaration", types: [type] },
    { kind: "extension", target: type, fields: () => ({}), directives: [use] }
  )
}
