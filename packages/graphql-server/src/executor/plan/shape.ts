import {
  type GraphQLAbstractType,
  type GraphQLLeafType,
  type GraphQLObjectType,
  type GraphQLOutputType,
  isLeafType,
  isListType,
  isNonNullType,
  isObjectType
} from "graphql"
import { type Builtin, unchangedBuiltins } from "./builtins.ts"

/** An output type, unwrapped once so that completing a value asks graphql-js nothing. */
export type Shape = { readonly nonNull: boolean } & (
  | { readonly kind: "leaf"; readonly of: GraphQLLeafType; readonly builtin: Builtin | undefined }
  | { readonly kind: "list"; readonly of: Shape; readonly builtin: undefined }
  | { readonly kind: "object"; readonly of: GraphQLObjectType; readonly builtin: undefined }
  | { readonly kind: "abstract"; readonly of: GraphQLAbstractType; readonly builtin: undefined }
)

let builtins = unchangedBuiltins()
let shapes = new WeakMap<GraphQLOutputType, Shape>()

const makeShape = (type: GraphQLOutputType): Shape => {
  const nonNull = isNonNullType(type)
  const of = nonNull ? type.ofType : type
  if (isListType(of)) return { nonNull, kind: "list", of: shapeOf(of.ofType), builtin: undefined }
  if (isLeafType(of)) return { nonNull, kind: "leaf", of, builtin: builtins.has(of) ? (of.name as Builtin) : undefined }
  if (isObjectType(of)) return { nonNull, kind: "object", of, builtin: undefined }
  return { nonNull, kind: "abstract", of, builtin: undefined }
}

export const shapeOf = (type: GraphQLOutputType): Shape => {
  if (builtins !== unchangedBuiltins()) [builtins, shapes] = [unchangedBuiltins(), new WeakMap()]
  let shape = shapes.get(type)
  if (shape === undefined) shapes.set(type, (shape = makeShape(type)))
  return shape
}

/** The result for a usual value of a specified scalar; undefined for any other. `generate.ts` has the same tests. */
export const coerceUsual = (builtin: Builtin | undefined, value: unknown): unknown => {
  switch (typeof value) {
    case "string":
      return builtin === "String" || builtin === "ID" ? value : undefined
    case "boolean":
      return builtin === "Boolean" ? value : undefined
    case "number":
      if (builtin === "Int") return (value | 0) === value ? value : undefined
      if (builtin === "Float") return Number.isFinite(value) ? value : undefined
      return builtin === "ID" && Number.isInteger(value) ? String(value) : undefined
    default:
      return undefined
  }
}
