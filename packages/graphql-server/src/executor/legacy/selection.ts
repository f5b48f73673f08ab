/** CollectFields as the draft of 2022 has it: a deferred fragment is set aside, and shares nothing with the rest. */
import {
  type DirectiveNode,
  getArgumentValues,
  getNamedType,
  type GraphQLNamedType,
  type GraphQLObjectType,
  isAbstractType,
  Kind,
  type SelectionSetNode
} from "graphql"
import { argumentsOf, type FragmentVariables, isIncluded, type Request } from "../plan/collectFields.ts"
import { fieldOf, incrementalDirective } from "../../internal/versions/execution.ts"

export interface Deferral {
  readonly directive: DirectiveNode
  readonly label: string | undefined
  readonly selection: Selection
}

interface Collected {
  readonly fields: Map<string, Selection>
  readonly deferrals: Array<Deferral>
}

/** What one payload selects on a value. A leaf has no selection sets. */
export class Selection {
  /** The named type of the value. */
  readonly type: GraphQLNamedType
  readonly sets: Array<readonly [SelectionSetNode, FragmentVariables]>
  private readonly collected = new Map<GraphQLObjectType, Collected>()

  constructor(type: GraphQLNamedType, sets: Selection["sets"]) {
    this.type = type
    this.sets = sets
  }

  on(type: GraphQLObjectType, request: Request): Collected {
    if (!this.collected.has(type)) this.collected.set(type, collect(request, type, this.sets))
    return this.collected.get(type)!
  }
}

const collect = (request: Request, type: GraphQLObjectType, sets: Selection["sets"]): Collected => {
  const { schema, fragments, variableValues } = request
  const collected: Collected = { fields: new Map(), deferrals: [] }
  const visited = new Set<SelectionSetNode>()

  const visit = (set: SelectionSetNode, variables: FragmentVariables): void => {
    if (visited.has(set)) return
    visited.add(set)
    for (const node of set.selections) {
      if (!isIncluded(request, node, variables)) continue
      if (node.kind === Kind.FIELD) {
        const name = (node.alias ?? node.name).value
        const definition = fieldOf(schema, type, node.name.value)
        if (definition === undefined) continue
        if (!collected.fields.has(name)) collected.fields.set(name, new Selection(getNamedType(definition.type), []))
        if (node.selectionSet) collected.fields.get(name)!.sets.push([node.selectionSet, variables])
        continue
      }
      const fragment = node.kind === Kind.INLINE_FRAGMENT ? node : fragments[node.name.value]?.definition
      if (fragment === undefined) continue
      const condition = fragment.typeCondition ? schema.getType(fragment.typeCondition.name.value) : type
      if (condition !== type && !(isAbstractType(condition) && schema.isSubType(condition, type))) continue
      const inner = node.kind === Kind.FRAGMENT_SPREAD ? argumentsOf(request, node, variables) : variables
      const directive = node.directives?.find(({ name }) => name.value === "defer")
      const args = directive && getArgumentValues(incrementalDirective("defer"), directive, variableValues, variables)
      if (directive === undefined || args!.if === false) visit(fragment.selectionSet, inner)
      else {
        const label = typeof args!.label === "string" ? args!.label : undefined
        collected.deferrals.push({ directive, label, selection: new Selection(type, [[fragment.selectionSet, inner]]) })
      }
    }
  }

  for (const [set, variables] of sets) visit(set, variables)
  return collected
}
