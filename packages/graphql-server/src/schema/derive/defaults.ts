import { Exit, Schema, SchemaAST, SchemaParser } from "effect"
import { getNamedType, getNullableType, type GraphQLInputType, isLeafType, isListType } from "graphql"
import { defaultConfig, outputMethod } from "../../internal/versions/values.ts"
import { codecOf, withLinks } from "../ast/ast.ts"
import { metaOf } from "../draft/meta.ts"

/** An encoded value as a client would write it. It throws if there is no such form. */
export const externalValue = (value: unknown, type: GraphQLInputType): unknown => {
  const nullableType = getNullableType(type)
  if (value === null) return null
  if (isLeafType(nullableType)) return nullableType[outputMethod](value)
  if (isListType(nullableType))
    return (value as ReadonlyArray<unknown>).map((item) => externalValue(item, nullableType.ofType))
  const entries = Object.values(nullableType.getFields()).flatMap((field) => {
    const { key } = metaOf(field)
    if (key === undefined) throw new TypeError(`A constant of type ${type} cannot be written.`)
    const given = (value as Record<string, unknown>)[key]
    return given === undefined ? [] : [[field.name, externalValue(given, field.type)]]
  })
  return Object.fromEntries(entries)
}

/**
 * The config that shows a decoding default. Only a constant is shown, which the decoder gives without running an
 * Effect. Any other default stays with the decoder, which computes it for each request.
 */
export const constantDefault = (link: SchemaAST.Link, type: GraphQLInputType): object | undefined => {
  // The fields of an input object may not have been derived yet.
  if (!isLeafType(getNamedType(type))) return undefined
  const probe = Schema.Struct({ value: codecOf(withLinks(SchemaAST.unknown, [link])) })
  const decoded: unknown = SchemaParser.decodeUnknownEffect(probe)({})
  if (!Exit.isExit(decoded) || !Exit.isSuccess(decoded)) return undefined
  try {
    return defaultConfig(externalValue((decoded.value as typeof probe.Type).value, type), type)
  } catch {
    return undefined
  }
}
