/** Scalars, input values and defaults, on both versions. See Note [Two versions of graphql]. */
import * as G from "graphql"
import { from17, isGraphQL16 } from "./version.ts"

/** The method of a leaf type that gives a value's form in a response. */
export const outputMethod = (isGraphQL16 ? "serialize" : "coerceOutputValue") as "serialize"

type Variables = Readonly<Record<string, unknown>> | null | undefined

const objectLiteral = (entries: ReadonlyArray<readonly [string, G.ConstValueNode]>): G.ConstValueNode => ({
  kind: G.Kind.OBJECT,
  fields: entries.map(([name, value]) => ({
    kind: G.Kind.OBJECT_FIELD,
    name: { kind: G.Kind.NAME, value: name },
    value
  }))
})

/** A value that a client could send, as a literal. The type tells enum values from strings. */
const literalOf = (value: unknown, type?: G.GraphQLInputType): G.ConstValueNode => {
  const named = G.getNamedType(type)
  if (value === null || value === undefined) return { kind: G.Kind.NULL }
  if (Array.isArray(value)) return { kind: G.Kind.LIST, values: value.map((item) => literalOf(item, type)) }
  if (typeof value === "boolean") return { kind: G.Kind.BOOLEAN, value }
  if (typeof value === "object") {
    if ("toJSON" in value && typeof value.toJSON === "function") return literalOf(value.toJSON())
    const fields = G.isInputObjectType(named) ? named.getFields() : undefined
    const given = Object.entries(value).filter(([, item]) => item !== undefined)
    return objectLiteral(given.map(([name, item]) => [name, literalOf(item, fields?.[name]?.type)]))
  }
  const text = String(value)
  const isInteger = /^-?(?:0|[1-9]\d*)$/.test(text)
  if (G.isEnumType(named)) return { kind: G.Kind.ENUM, value: text }
  if (typeof value === "string" && !(isInteger && named === G.GraphQLID)) return { kind: G.Kind.STRING, value }
  return isInteger ? { kind: G.Kind.INT, value: text } : { kind: G.Kind.FLOAT, value: text }
}

/** A value that a client could send, as a literal. Undefined if it is not of the type. */
export const valueToLiteral: (value: unknown, type: G.GraphQLInputType) => G.ConstValueNode | undefined =
  from17("valueToLiteral") ?? ((value, type) => (faultsOfValue(value, type)[0] ? undefined : literalOf(value, type)))

/** graphql 16 leaves it to a scalar to put in the variables that are inside its literal. */
const withVariables = (node: G.ValueNode, variables: Variables): G.ConstValueNode => {
  const valueOf = ({ name }: G.VariableNode): unknown =>
    variables && Object.hasOwn(variables, name.value) ? variables[name.value] : undefined
  if (node.kind === G.Kind.VARIABLE) return literalOf(valueOf(node))
  if (node.kind === G.Kind.LIST) return { ...node, values: node.values.map((item) => withVariables(item, variables)) }
  if (node.kind !== G.Kind.OBJECT) return node
  const given = node.fields.filter(({ value }) => value.kind !== G.Kind.VARIABLE || valueOf(value) !== undefined)
  return objectLiteral(given.map(({ name, value }) => [name.value, withVariables(value, variables)]))
}

interface ScalarConfig extends Pick<
  G.GraphQLScalarTypeConfig<unknown, unknown>,
  "name" | "description" | "specifiedByURL" | "extensions"
> {
  readonly coerceOutputValue?: (value: unknown) => unknown
  readonly coerceInputValue: (value: unknown) => unknown
  readonly coerceInputLiteral: (node: G.ConstValueNode) => unknown
}

/** Makes a scalar from functions with graphql 17's names. */
export const scalarType = (config: ScalarConfig): G.GraphQLScalarType =>
  new G.GraphQLScalarType(
    isGraphQL16
      ? {
          ...config,
          serialize: config.coerceOutputValue,
          parseValue: config.coerceInputValue,
          parseLiteral: (node, variables) => config.coerceInputLiteral(withVariables(node, variables))
        }
      : config
  )

/** graphql 16's `coerceInputValue`, which reports faults as it goes. */
const coerceOn16 = G.coerceInputValue as (
  value: unknown,
  type: G.GraphQLInputType,
  onError: (path: unknown, value: unknown, error: G.GraphQLError) => void
) => unknown

/** A value from a client as resolvers get it. Undefined if it is not of the type. */
export const coerceInputValue: (value: unknown, type: G.GraphQLInputType) => unknown = isGraphQL16
  ? (value, type) => {
      let isValid = true
      const coerced = coerceOn16(value, type, () => (isValid = false))
      return isValid ? coerced : undefined
    }
  : G.coerceInputValue

/** A literal as resolvers get it. Undefined if it is not of the type. */
export const coerceInputLiteral: (node: G.ConstValueNode, type: G.GraphQLInputType) => unknown =
  from17("coerceInputLiteral") ?? G.valueFromAST

/** Why a value from a client is not of the type, with no suggestions. */
export const faultsOfValue = (value: unknown, type: G.GraphQLInputType): Array<string> => {
  const faults: Array<string> = []
  const validate = from17("validateInputValue")
  if (validate !== undefined) validate(value, type, ({ message }) => faults.push(message), true)
  else coerceOn16(value, type, (_, __, { message }) => faults.push(message.replace(/ Did you mean [^?]*"\?$/, "")))
  return faults
}

/** Why a literal is not of the type. */
export const faultsOfLiteral = (node: G.ConstValueNode, type: G.GraphQLInputType): Array<string> => {
  const faults: Array<string> = []
  const report = ({ message }: G.GraphQLError): void => void faults.push(message)
  const validate = from17("validateInputLiteral")
  if (validate !== undefined) validate(node, type, report)
  else {
    const schema = new G.GraphQLSchema({})
    const typeInfo = new G.TypeInfo(schema, type)
    const context = new G.ValidationContext(schema, { kind: G.Kind.DOCUMENT, definitions: [] }, typeInfo, report)
    G.visit(node, G.visitWithTypeInfo(typeInfo, G.ValuesOfCorrectTypeRule(context)))
  }
  return faults
}

/** The part of an input's config that gives it a default, from the value as a client would write it. */
export const defaultConfig = (external: unknown, type: G.GraphQLInputType): object => {
  if (!isGraphQL16) return { default: { value: external } }
  const defaultValue = coerceInputValue(external, type)
  // This throws for an object in a custom scalar, which graphql 16 could not show in introspection either.
  G.astFromValue(defaultValue, type)
  return { defaultValue }
}
