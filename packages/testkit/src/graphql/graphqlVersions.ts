/** What graphql 16 does otherwise than 17. */
import * as G from "graphql"

const isGraphQL16 = G.versionInfo.major < 17

/** A value from a client, as a scalar reads it. It throws or gives undefined for one that the scalar refuses. */
export const readScalar = (type: G.GraphQLScalarType, value: unknown): unknown =>
  isGraphQL16 ? type.parseValue(value) : type.coerceInputValue(value)

const literalText = (value: unknown, type: G.GraphQLInputType | undefined): string => {
  const named = G.getNamedType(type)
  if (Array.isArray(value)) return `[${value.map((item) => literalText(item, type))}]`
  if (typeof value !== "object" || value === null) return G.isEnumType(named) ? String(value) : JSON.stringify(value)
  const fields = G.isInputObjectType(named) ? named.getFields() : undefined
  const given = Object.entries(value).filter(([, item]) => item !== undefined)
  return `{${given.map(([name, item]) => `${name}: ${literalText(item, fields?.[name]?.type)}`)}}`
}

/** A value that a client could send, as a literal, if it has one. Bundlers must not look for the name in graphql 16. */
export const valueToLiteral: (value: unknown, type: G.GraphQLInputType) => G.ConstValueNode | undefined =
  Reflect.get(G, "valueToLiteral") ??
  ((value, type) => {
    try {
      return G.parseConstValue(literalText(value, type))
    } catch {
      return undefined
    }
  })
