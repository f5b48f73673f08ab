/**
 * graphql 16 coerces a default once, as it reads SDL, when no enum has its values yet and no scalar its parser. graphql
 * 17 keeps the literal. See Note [Two versions of graphql].
 */
import * as G from "graphql"

type Input = G.GraphQLArgument | G.GraphQLInputField

const inputsOf = (type: G.GraphQLNamedType): ReadonlyArray<Input> => {
  if (G.isInputObjectType(type)) return Object.values(type.getFields())
  if (!G.isObjectType(type) && !G.isInterfaceType(type)) return []
  return Object.values(type.getFields()).flatMap(({ args }) => args)
}

/** Coerces again, in place, the defaults from SDL that hold a value of one of the `changed` types. */
export const rereadDefaults = (schema: G.GraphQLSchema, changed: ReadonlySet<string>): void => {
  const holdsChanged = (type: G.GraphQLInputType): boolean => {
    const reached = new Set([G.getNamedType(type)])
    for (const each of reached) {
      if (changed.has(each.name)) return true
      for (const field of inputsOf(each)) reached.add(G.getNamedType(field.type))
    }
    return false
  }
  const seen = new Set<Input>()
  const reread = (input: Input): void => {
    if (seen.has(input)) return
    seen.add(input)
    // An object takes the defaults of the fields that it leaves out.
    inputsOf(G.getNamedType(input.type)).forEach(reread)
    const literal = input.astNode?.defaultValue
    if (literal === undefined || !holdsChanged(input.type)) return
    const value = G.valueFromAST(literal, input.type)
    if (value !== undefined) input.defaultValue = value
  }
  Object.values(schema.getTypeMap()).flatMap(inputsOf).forEach(reread)
  for (const { args } of schema.getDirectives()) args.forEach(reread)
}
