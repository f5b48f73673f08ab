import { Exit, Schema, SchemaAST, SchemaParser } from "effect"
import { getNullableType, type GraphQLDefaultInput, type GraphQLInputType, isLeafType, isListType } from "graphql"
import { codecOf, withLinks } from "./ast.ts"

/** An encoded scalar, enum or list as a client would write it. It throws for anything else. */
const externalValue = (value: unknown, type: GraphQLInputType): unknown => {
  const nullableType = getNullableType(type)
  if (isLeafType(nullableType)) return nullableType.coerceOutputValue(value)
  if (isListType(nullableType) && Array.isArray(value)) {
    return value.map((item) => externalValue(item, nullableType.ofType))
  }
  throw new TypeError(`A default of type ${type} is not shown.`)
}

/**
 * A decoding default as the schema shows it. Only a constant is shown, which the decoder gives without running an
 * Effect. Any other default stays with the decoder, which computes it for each request.
 */
export const constantDefault = (link: SchemaAST.Link, type: GraphQLInputType): GraphQLDefaultInput | undefined => {
  const probe = Schema.Struct({ value: codecOf(withLinks(SchemaAST.unknown, [link])) })
  const decoded: unknown = SchemaParser.decodeUnknownEffect(probe)({})
  if (!Exit.isExit(decoded) || !Exit.isSuccess(decoded)) return undefined
  try {
    return { value: externalValue((decoded.value as typeof probe.Type).value, type) }
  } catch {
    return undefined
  }
}
