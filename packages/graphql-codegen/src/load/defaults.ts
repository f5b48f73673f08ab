/** Defaults that do not fit their types. graphql 16 drops one without a word, so the literals are checked here. */
import * as G from "graphql"

type Input = G.GraphQLArgument | G.GraphQLInputField
type Placed = readonly [coordinate: string, input: Input]

const argumentsOf = (owner: string, args: ReadonlyArray<Input>): Array<Placed> =>
  args.map((arg) => [`${owner}(${arg.name}:)`, arg])

const inputsOf = (type: G.GraphQLNamedType): Array<Placed> => {
  if (G.isInputObjectType(type)) return Object.values(type.getFields()).map((field) => [`${type}.${field.name}`, field])
  if (!G.isObjectType(type) && !G.isInterfaceType(type)) return []
  return Object.values(type.getFields()).flatMap(({ name, args }) => argumentsOf(`${type}.${name}`, args))
}

const faultsOf = (schema: G.GraphQLSchema, literal: G.ConstValueNode, type: G.GraphQLInputType): Array<string> => {
  const faults: Array<string> = []
  const typeInfo = new G.TypeInfo(schema, type)
  const document: G.DocumentNode = { kind: G.Kind.DOCUMENT, definitions: [] }
  const context = new G.ValidationContext(schema, document, typeInfo, ({ message }) => faults.push(message))
  G.visit(literal, G.visitWithTypeInfo(typeInfo, G.ValuesOfCorrectTypeRule(context)))
  return faults
}

/** An error for each argument or input field with a faulty default, at its place in the SDL. */
export const faultyDefaults = (schema: G.GraphQLSchema): Array<G.GraphQLError> =>
  [
    ...schema.getDirectives().flatMap(({ name, args }) => argumentsOf(`@${name}`, args)),
    ...Object.values(schema.getTypeMap()).flatMap(inputsOf)
  ].flatMap(([coordinate, input]) => {
    const literal = input.default?.literal ?? input.astNode?.defaultValue
    if (literal === undefined) return []
    const faults = faultsOf(schema, literal, input.type)
    const message = `The default of "${coordinate}" does not fit its type. ${faults.join(" ")}`
    return faults.length === 0 ? [] : new G.GraphQLError(message, { nodes: literal })
  })
