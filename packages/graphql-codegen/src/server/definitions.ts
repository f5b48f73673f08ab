/** The SDL that a generated server carries: the input, less the generator's own directives. */
import * as G from "graphql"

type Directed = { readonly directives?: ReadonlyArray<G.ConstDirectiveNode> | undefined }

/** Anything in a schema that can have directives. */
export interface Element {
  readonly astNode?: Directed | null | undefined
  readonly extensionASTNodes?: ReadonlyArray<Directed>
}

export const usesOn = ({ astNode, extensionASTNodes = [] }: Element): Array<G.ConstDirectiveNode> =>
  [astNode, ...extensionASTNodes].flatMap((node) => node?.directives ?? [])

const own = new Set(["lazy", "newtype"])
const printedAlready = new Set(["deprecated", "specifiedBy", "oneOf"])

const kept = (element: Element): Array<G.ConstDirectiveNode> =>
  usesOn(element).filter(({ name }) => !own.has(name.value) && !printedAlready.has(name.value))

type Member = Element & { readonly name: string }

const membersOf = (element: Element): ReadonlyArray<Member> => {
  if (G.isEnumType(element)) return element.getValues()
  if (G.isObjectType(element) || G.isInterfaceType(element) || G.isInputObjectType(element)) {
    return Object.values<Member>(element.getFields())
  }
  return "args" in element ? (element.args as ReadonlyArray<Member>) : []
}

type Named = Directed & { readonly name: G.NameNode }
type Parent = Named & { readonly [Key in "fields" | "values" | "arguments"]?: ReadonlyArray<Named> | undefined }

/** `printSchema` leaves out the uses of directives, so they are put back on what it printed. */
const withUses = <Node extends Parent>(node: Node, element: Element): Node => {
  const members = new Map(membersOf(element).map((member) => [member.name, member]))
  const restore = (children: ReadonlyArray<Named> | undefined): Array<Named> | undefined =>
    children?.map((child) => withUses(child, members.get(child.name.value)!))
  return {
    ...node,
    directives: [...(node.directives ?? []), ...kept(element)],
    fields: restore(node.fields),
    values: restore(node.values),
    arguments: restore(node.arguments)
  }
}

/** The text of each definition. */
export const printDefinitions = (schema: G.GraphQLSchema): Array<string> => {
  const definitions = G.parse(G.printSchema(schema), { noLocation: true }).definitions.flatMap((node) => {
    if (G.isTypeDefinitionNode(node)) return G.print(withUses(node, schema.getType(node.name.value)!))
    if (node.kind !== G.Kind.DIRECTIVE_DEFINITION) return G.print(node)
    return own.has(node.name.value) ? [] : G.print(withUses(node, schema.getDirective(node.name.value)!))
  })
  const uses = kept(schema).map((use) => G.print(use))
  return uses.length === 0 ? definitions : [...definitions, `extend schema ${uses.join(" ")}`]
}

/** Whether the definitions keep every rule. They are built anew, since the input may have had validation turned off. */
export const isValid = (definitions: ReadonlyArray<string>): boolean => {
  try {
    return G.validateSchema(G.buildSchema(definitions.join("\n"))).length === 0
  } catch {
    return false
  }
}
