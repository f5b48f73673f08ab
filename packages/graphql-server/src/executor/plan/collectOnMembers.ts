/** CollectFields for all the members of a union or an interface in one pass, so that their number is no factor. */
import {
  type FieldNode,
  type GraphQLNamedType,
  type GraphQLObjectType,
  isAbstractType,
  isObjectType,
  Kind,
  type SelectionSetNode
} from "graphql"
import {
  argumentsOf,
  type Collected,
  type FragmentVariables,
  isIncluded,
  type Occurrence,
  type Request
} from "./collectFields.ts"

type Members = ReadonlySet<GraphQLObjectType>

/**
 * What `collectFields` would give for each member on which anything is selected. `onWork` is told of the steps as they
 * are taken, and may throw.
 */
export const collectOnMembers = (
  request: Request,
  members: Members,
  parents: ReadonlyArray<Occurrence<{ readonly selectionSet?: SelectionSetNode | undefined }>>,
  onWork: (steps: number) => void
): Map<GraphQLObjectType, Collected["fields"]> => {
  const { schema, fragments } = request
  const collected = new Map<GraphQLObjectType, Collected["fields"]>()
  /** For each fragment, the members for which it has been spread. */
  const visited = new Map<string, Set<GraphQLObjectType>>()

  const keep = (among: Iterable<GraphQLObjectType>, test: (member: GraphQLObjectType) => boolean): Members =>
    new Set([...among].filter((member) => (onWork(1), test(member))))

  const narrow = (among: Members, condition: GraphQLNamedType | undefined): Members => {
    if (isObjectType(condition)) return keep([condition], (member) => among.has(member))
    if (!isAbstractType(condition)) return new Set()
    const possible = schema.getPossibleTypes(condition)
    return possible.length < among.size
      ? keep(possible, (member) => among.has(member))
      : keep(among, (member) => schema.isSubType(condition, member))
  }

  const add = (among: Members, occurrence: Occurrence<FieldNode>): void => {
    const name = (occurrence.node.alias ?? occurrence.node.name).value
    onWork(among.size)
    for (const member of among) {
      const fields = collected.get(member) ?? collected.set(member, new Map()).get(member)!
      if (fields.get(name)?.push(occurrence) === undefined) fields.set(name, [occurrence])
    }
  }

  const visit = ({ selections }: SelectionSetNode, among: Members, variables: FragmentVariables): void => {
    onWork(selections.length)
    for (const node of selections) {
      if (node.directives !== undefined && !isIncluded(request, node, variables)) continue
      if (node.kind === Kind.FIELD) {
        add(among, { node, defer: undefined, variables })
        continue
      }
      const fragment = node.kind === Kind.INLINE_FRAGMENT ? node : fragments[node.name.value]?.definition
      if (fragment === undefined) continue
      let inside = fragment.typeCondition ? narrow(among, schema.getType(fragment.typeCondition.name.value)) : among
      if (node.kind === Kind.FRAGMENT_SPREAD) {
        const seen = visited.get(node.name.value) ?? visited.set(node.name.value, new Set()).get(node.name.value)!
        inside = keep(inside, (member) => !seen.has(member) && !!seen.add(member))
      }
      if (inside.size === 0) continue
      visit(
        fragment.selectionSet,
        inside,
        node.kind === Kind.FRAGMENT_SPREAD ? argumentsOf(request, node, variables) : variables
      )
    }
  }

  for (const { node, variables } of parents) if (node.selectionSet) visit(node.selectionSet, members, variables)
  return collected
}
