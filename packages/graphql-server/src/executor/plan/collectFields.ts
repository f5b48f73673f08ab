/** The specification's CollectFields, which graphql-js does not export. */
import {
  type DirectiveNode,
  type FieldNode,
  type FragmentSpreadNode,
  getArgumentValues,
  getDirectiveValues,
  GraphQLIncludeDirective,
  type GraphQLObjectType,
  GraphQLSkipDirective,
  isAbstractType,
  Kind,
  type NamedTypeNode,
  type SelectionNode,
  type SelectionSetNode
} from "graphql"
import { incrementalDirective } from "../../internal/versions/execution.ts"
import type { ValidatedExecutionArgs } from "../../internal/versions/types.ts"
import { isGraphQL16 } from "../../internal/versions/version.ts"

/** The arguments of the enclosing fragment, where the experimental fragment arguments are in use. */
export type FragmentVariables = [...Parameters<typeof getArgumentValues>, undefined][3]

/** One `@defer` in the document. */
export interface DeferUsage {
  readonly label: string | undefined
  readonly directive: DirectiveNode
  readonly parent: DeferUsage | undefined
}

/** A place in the document, with what it inherits from the fragments around it. */
export interface Occurrence<Node> {
  readonly node: Node
  readonly defer: DeferUsage | undefined
  readonly variables: FragmentVariables
}

export type Request = Pick<ValidatedExecutionArgs, "schema" | "fragments" | "variableValues" | "hideSuggestions">

export interface Collected {
  /** By response name, in the order of the response. */
  readonly fields: Map<string, Array<Occurrence<FieldNode>>>
  readonly defers: Array<DeferUsage>
}

export const isIncluded = (
  { variableValues, hideSuggestions }: Request,
  node: SelectionNode,
  variables: FragmentVariables
): boolean =>
  getDirectiveValues(GraphQLSkipDirective, node, variableValues, variables, hideSuggestions)?.if !== true &&
  getDirectiveValues(GraphQLIncludeDirective, node, variableValues, variables, hideSuggestions)?.if !== false

/** Collects what the parents select on one concrete type. Without `defers`, a deferred fragment counts as any other. */
export const collectFields = (
  request: Request,
  type: GraphQLObjectType,
  parents: ReadonlyArray<Occurrence<{ readonly selectionSet?: SelectionSetNode | undefined }>>,
  defers: boolean
): Collected => {
  const { schema, fragments, variableValues } = request
  const collected: Collected = { fields: new Map(), defers: [] }
  /** For each fragment, the `@defer`s under which it has been spread; undefined stands for none. */
  const met = new Set<string>()
  const visited = new Map<string, Set<DirectiveNode | undefined>>()

  const applies = (condition: NamedTypeNode | undefined): boolean => {
    if (condition === undefined) return true
    const conditionType = schema.getType(condition.name.value)
    return conditionType === type || (isAbstractType(conditionType) && schema.isSubType(conditionType, type))
  }

  const deferOf = (
    node: SelectionNode,
    parent: DeferUsage | undefined,
    variables: FragmentVariables
  ): DeferUsage | undefined => {
    const directive = defers ? node.directives?.find(({ name }) => name.value === "defer") : undefined
    if (directive === undefined) return undefined
    const args = getArgumentValues(incrementalDirective("defer"), directive, variableValues, variables)
    return args.if === false
      ? undefined
      : { label: typeof args.label === "string" ? args.label : undefined, directive, parent }
  }

  const visit = (
    { selections }: SelectionSetNode,
    defer: DeferUsage | undefined,
    variables: FragmentVariables
  ): void => {
    for (const node of selections) {
      // graphql 16 does not read the directives of a spread that it has met, so a fault in them goes unseen.
      const metAs = isGraphQL16 && node.kind === Kind.FRAGMENT_SPREAD ? node.name.value : undefined
      if (metAs !== undefined && met.has(metAs)) continue
      if (node.directives !== undefined && !isIncluded(request, node, variables)) continue
      if (metAs !== undefined) met.add(metAs)
      if (node.kind === Kind.FIELD) {
        const name = (node.alias ?? node.name).value
        const occurrences = collected.fields.get(name)
        if (occurrences === undefined) collected.fields.set(name, [{ node, defer, variables }])
        else occurrences.push({ node, defer, variables })
        continue
      }
      const fragment = node.kind === Kind.INLINE_FRAGMENT ? node : fragments[node.name.value]?.definition
      if (fragment === undefined || !applies(fragment.typeCondition)) continue
      const own = deferOf(node, defer, variables)
      if (node.kind === Kind.FRAGMENT_SPREAD) {
        const under = visited.get(node.name.value) ?? new Set()
        const directive = (own ?? defer)?.directive
        if (under.has(undefined) || under.has(directive)) continue
        visited.set(node.name.value, under.add(directive))
      }
      if (own !== undefined) collected.defers.push(own)
      visit(
        fragment.selectionSet,
        own ?? defer,
        node.kind === Kind.FRAGMENT_SPREAD ? argumentsOf(request, node, variables) : variables
      )
    }
  }

  for (const { node, defer, variables } of parents) if (node.selectionSet) visit(node.selectionSet, defer, variables)
  return collected
}

export const argumentsOf = (
  request: Request,
  spread: FragmentSpreadNode,
  outer: FragmentVariables
): FragmentVariables => {
  const signatures = request.fragments[spread.name.value].variableSignatures
  if (signatures === undefined) return undefined
  const args = Object.values(signatures)
  // A fragment's variables are coerced as a field's arguments are; only the types of the nodes differ.
  const coerced = getArgumentValues(
    { args } as never,
    spread as never,
    request.variableValues,
    outer,
    request.hideSuggestions
  )
  const sources = Object.create(null)
  for (const signature of args) {
    const value = spread.arguments?.find(({ name }) => name.value === signature.name)?.value
    sources[signature.name] = { signature, value, fragmentVariableValues: outer }
  }
  return { sources, coerced }
}
