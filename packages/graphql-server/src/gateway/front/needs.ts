/** What is fetched of a remote object when one of its local fields is selected. */
import * as G from "graphql"
import { choices, type Faults } from "../../schema/draft/faults.ts"
import type { Needs } from "../options.ts"
import type { Note, Rule } from "./notes.ts"

const rules = G.specifiedRules.filter((rule) => rule !== G.NoUnusedFragmentsRule)

/** The fields of a field set such as `id author { name }`, or else what is wrong with it. */
const fieldsOf = (schema: G.GraphQLSchema, type: string, fieldSet: string): ReadonlyArray<G.FieldNode> | string => {
  try {
    const document = G.parse(`fragment Needs on ${type} { ${fieldSet} }`)
    const [error] = G.validate(schema, document, rules)
    const { selections } = (document.definitions[0] as G.FragmentDefinitionNode).selectionSet
    if (error !== undefined) return error.message
    return selections.every((node) => node.kind === G.Kind.FIELD) ? selections : "It must be a list of fields."
  } catch (error) {
    return (error as Error).message
  }
}

interface Lookups {
  readonly keyOf: (type: string) => string | undefined
  readonly ruleOf: (type: string, field: string) => Rule | undefined
}

/** A field of an interface is under the rules of every type that implements it, since no resolver stands before a need. */
const rulesIn = (
  schema: G.GraphQLSchema,
  type: G.GraphQLObjectType,
  node: G.FieldNode,
  ruleOf: Lookups["ruleOf"]
): Array<Rule> => {
  const found = new Set<Rule | undefined>()
  const types = new G.TypeInfo(schema, type)
  const Field = ({ name: { value: name } }: G.FieldNode): void => {
    const parent = types.getParentType()!
    if (name.startsWith("__")) return
    for (const owner of G.isAbstractType(parent) ? schema.getPossibleTypes(parent) : [parent])
      found.add(ruleOf(owner.name, name))
  }
  G.visit(node, G.visitWithTypeInfo(types, { Field }))
  return [...found].filter((rule) => rule !== undefined)
}

/** By object type: the fields of its key, or else its `id`, and those that the options add. */
export const needsOf = (
  schema: G.GraphQLSchema,
  { keyOf, ruleOf }: Lookups,
  given: Needs,
  faults: Faults
): Map<string, Note["needs"]> => {
  const types = Object.values(schema.getTypeMap()).filter(G.isObjectType)
  for (const name of Object.keys(given)) {
    if (!G.isObjectType(schema.getType(name)))
      faults.add(
        name,
        `There are needs for this type, but the service has no such object type. ${choices(types.map(String))}`
      )
  }
  const needsOfType = (type: G.GraphQLObjectType): Note["needs"] => {
    const { id } = type.getFields()
    const key = keyOf(type.name) ?? (id && G.isLeafType(G.getNullableType(id.type)) && "id")
    const ofKey = key ? fieldsOf(schema, type.name, key) : []
    const added = Object.hasOwn(given, type.name) ? fieldsOf(schema, type.name, given[type.name]) : []
    if (typeof added === "string") faults.add(type.name, `The needs "${given[type.name]}" are wrong. ${added}`)
    // A key that clients cannot see is not in this schema.
    return [ofKey, added]
      .flatMap((fields) => (typeof fields === "string" ? [] : fields))
      .map((node) => ({
        name: (node.alias ?? node.name).value,
        text: G.print({ ...node, alias: undefined }),
        rules: rulesIn(schema, type, node, ruleOf)
      }))
  }
  return new Map(types.filter(({ name }) => !name.startsWith("__")).map((type) => [type.name, needsOfType(type)]))
}
