/**
 * A Schema for `ID`. A schema has one type of that name, which merged APIs share, so the scalar stays GraphQL's own and
 * the Schema is applied at the fields: to their arguments, and to their results.
 */
import { Exit, Predicate, Result, Schema } from "effect"
import * as G from "graphql"
import { encoderOf } from "../schema/ast/encoding.ts"
import { type Draft, type FieldDraft, mapValues, type TypeDraft } from "../schema/draft/draft.ts"
import type { DecodeArguments } from "../schema/resolve/entryPoint.ts"
import type { Codec } from "./schemas.ts"

type Convert = (value: unknown) => unknown
type Input = G.GraphQLArgument | G.GraphQLInputField

export interface Ids {
  readonly decoderOf: (field: { readonly args: ReadonlyArray<Input> }) => DecodeArguments
  /** Undefined for a field whose results pass as they are. */
  readonly encoderOf: (field: { readonly type: G.GraphQLOutputType }) => Convert | undefined
  /** Encodes the fields that have no resolver. */
  readonly encodingData: (draft: Draft) => Draft
}

export const plainIds: Ids = {
  decoderOf: () => Exit.succeed,
  encoderOf: () => undefined,
  encodingData: (draft) => draft
}

const holdsId = (inputs: ReadonlyArray<Input>): boolean => {
  const reached = new Set(inputs.map(({ type }) => G.getNamedType(type)))
  for (const type of reached)
    if (G.isInputObjectType(type))
      for (const field of Object.values(type.getFields())) reached.add(G.getNamedType(field.type))
  return reached.has(G.GraphQLID)
}

/** Converts what is inside the lists and nulls of a type. */
const within = (type: G.GraphQLType, value: unknown, convert: Convert): unknown => {
  if (value === null || value === undefined) return value
  const nullable = G.getNullableType(type)
  if (!G.isListType(nullable)) return convert(value)
  const isList = Predicate.isObjectKeyword(value) && Predicate.isIterable(value)
  return isList ? Array.from(value, (item) => within(nullable.ofType, item, convert)) : value
}

export const mappedIds = (schema: Codec<unknown>): Ids => {
  const decode = Schema.decodeUnknownResult(Schema.toCodecJson(schema))
  const encode = encoderOf(schema.ast)

  /** GraphQL makes a string of every ID, so a Schema of numbers is offered the integer that the string spells. */
  const read = (id: unknown, name: string): unknown => {
    const isInteger = Number.isSafeInteger(Number(id)) && String(Number(id)) === id
    return Result.getOrThrowWith(
      Result.orElse(decode(id), (error) =>
        isInteger ? Result.mapError(decode(Number(id)), () => error) : Result.fail(error)
      ),
      ({ message }) => new G.GraphQLError(`"${name}" is no valid ID: ${message}`)
    )
  }

  const readAll = (inputs: ReadonlyArray<Input>, given: unknown, path: string): unknown => {
    const values: Record<string, unknown> = { ...(given as object) }
    for (const { name, type } of inputs) {
      if (!Object.hasOwn(values, name)) continue
      const named = G.getNamedType(type)
      if (named === G.GraphQLID) values[name] = within(type, values[name], (id) => read(id, path + name))
      else if (G.isInputObjectType(named)) {
        const fields = Object.values(named.getFields())
        values[name] = within(type, values[name], (object) => readAll(fields, object, `${path}${name}.`))
      }
    }
    return values
  }

  /** The executor reports an error that stands in place of a value at that place, so a list keeps its other items. */
  const write: Convert = (id) =>
    id instanceof Error
      ? id
      : Result.getOrElse(
          Result.try(() => encode(id)),
          () => new G.GraphQLError("ID cannot represent this value.")
        )

  const encoder: Ids["encoderOf"] = ({ type }) =>
    G.getNamedType(type) === G.GraphQLID ? (value) => within(type, value, write) : undefined

  const data = (field: FieldDraft, name: string): FieldDraft => {
    const convert = encoder(field)
    if (convert === undefined || field.resolve !== undefined) return field
    return { ...field, resolve: (parent) => convert((parent as Record<string, unknown> | undefined)?.[name]) }
  }

  const withData = (type: TypeDraft): TypeDraft =>
    type.kind === "object" ? { ...type, fields: mapValues(type.fields, data) } : type

  return {
    decoderOf: ({ args }) =>
      holdsId(args)
        ? (coerced) =>
            Result.match(
              Result.try(() => readAll(args, coerced, "")),
              { onSuccess: Exit.succeed, onFailure: Exit.fail }
            )
        : Exit.succeed,
    encoderOf: encoder,
    encodingData: (draft) => ({
      ...draft,
      types: new Map(Array.from(draft.types, ([name, type]) => [name, withData(type)]))
    })
  }
}
