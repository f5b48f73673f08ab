/** The specified scalars, whose usual values need no call to the type, unless a project has overridden one. */
import { GraphQLBoolean, GraphQLFloat, GraphQLID, GraphQLInt, type GraphQLLeafType, GraphQLString } from "graphql"
import { outputMethod } from "../../internal/versions/values.ts"

export type Builtin = "String" | "Int" | "Float" | "Boolean" | "ID"

const types = [GraphQLString, GraphQLInt, GraphQLFloat, GraphQLBoolean, GraphQLID]

/** An override may be older than this module, so the original is known by its name and by the words of its error. */
const isOriginal = (type: GraphQLLeafType): boolean =>
  type[outputMethod].name === outputMethod && String(type[outputMethod]).includes(`${type.name} cannot represent`)

let seen: ReadonlyArray<unknown> = []
let unchanged: ReadonlySet<GraphQLLeafType> = new Set()

/** The scalars that are as graphql-js made them. It is the same set for as long as none is changed. */
export const unchangedBuiltins = (): ReadonlySet<GraphQLLeafType> => {
  for (let i = 0; i < types.length; i++) {
    if (types[i][outputMethod] === seen[i]) continue
    seen = types.map((type) => type[outputMethod])
    unchanged = new Set(types.filter(isOriginal))
  }
  return unchanged
}
