/**
 * A schema's `assumeValid`. graphql 16 keeps no such flag, only a list of faults, which is empty both if validation is
 * off and once the schema has passed it. See Note [Two versions of graphql].
 */
import * as G from "graphql"
import { isGraphQL16 } from "./version.ts"

const flags = new WeakMap<G.GraphQLSchema, boolean>()

/** Notes the `assumeValid` that a schema was made with. */
export const madeWith = (assumeValid: boolean | undefined, schema: G.GraphQLSchema): G.GraphQLSchema => {
  if (isGraphQL16) flags.set(schema, assumeValid === true)
  return schema
}

const usesUnknownDirective = (schema: G.GraphQLSchema): boolean => {
  let isFound = false
  const visitor: G.ASTVisitor = { Directive: ({ name }) => void (isFound ||= !schema.getDirective(name.value)) }
  for (const { astNode, extensionASTNodes } of [schema, ...Object.values(schema.getTypeMap())])
    for (const node of [astNode, ...extensionASTNodes]) if (node) G.visit(node, visitor)
  return isFound
}

/** Of a schema that others have made, it shows only if it lists no faults although it has some. */
const hidesFaults = (schema: G.GraphQLSchema): boolean =>
  (Reflect.get(schema, "__validationErrors") as ReadonlyArray<unknown> | undefined)?.length === 0 &&
  (usesUnknownDirective(schema) ||
    G.validateSchema(new G.GraphQLSchema({ ...schema.toConfig(), assumeValid: false })).length > 0)

/** Whether a schema's author has turned validation off. */
export const assumesValid = (schema: G.GraphQLSchema): boolean =>
  isGraphQL16 ? (flags.get(schema) ?? hidesFaults(schema)) : schema.assumeValid
