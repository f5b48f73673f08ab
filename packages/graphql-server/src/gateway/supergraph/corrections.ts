/** What `@graphql-tools/federation` 4 plans wrongly, and the way around each. */
import * as G from "graphql"
import { argumentsOf } from "../../internal/directiveUses.ts"
import { joinsOn } from "./joins.ts"

const drawPrefix = "draw of "

/** It draws once for the old subgraph and again for the new, so both or neither may win. A label of ours is drawn once. */
const withOwnDraws = (document: G.DocumentNode): G.DocumentNode =>
  G.visit(document, {
    Argument: (node) =>
      node.name.value === "overrideLabel" &&
      node.value.kind === G.Kind.STRING &&
      node.value.value.startsWith("percent(")
        ? { ...node, value: { ...node.value, value: drawPrefix + node.value.value } }
        : undefined
  })

const draws = new WeakMap<object, number>()

/** Whether an `@override` with this label holds for a request. */
export const isOverridden = (label: string, request: object): boolean => {
  if (!label.startsWith(drawPrefix)) return false
  if (!draws.has(request)) draws.set(request, Math.random() * 100)
  return draws.get(request)! < Number(/[\d.]+/.exec(label)?.[0])
}

const joinField = (graph: unknown): G.ConstDirectiveNode =>
  (G.parse(`scalar S @join__field(graph: ${graph})`).definitions[0] as G.ScalarTypeDefinitionNode).directives![0]

/**
 * When several subgraphs have a mutation, it does not ask for the key of the entity that this gives, and the other
 * subgraphs' fields are lost. Such a mutation is left to the first subgraph, from whose key the rest can be reached.
 */
const withSoleMutations = (document: G.DocumentNode, schema: G.GraphQLSchema): G.DocumentNode => {
  const root = schema.getMutationType()
  const givesEntity = (field: G.FieldDefinitionNode): boolean =>
    joinsOn("type", G.getNamedType(root!.getFields()[field.name.value].type)).some((args) => "key" in args)
  const sole = (field: G.FieldDefinitionNode): G.FieldDefinitionNode => {
    const own = (field.directives ?? []).filter(({ name }) => name.value === "join__field")
    const graphs = own.length > 0 ? own.map(argumentsOf) : joinsOn("type", root!)
    if (graphs.length < 2 || graphs.some((args) => "override" in args) || !givesEntity(field)) return field
    const others = (field.directives ?? []).filter((use) => !own.includes(use))
    return { ...field, directives: [...others, own[0] ?? joinField(graphs[0].graph)] }
  }
  return G.visit(document, {
    ObjectTypeDefinition: (node) =>
      node.name.value === root?.name ? { ...node, fields: node.fields?.map(sole) } : false
  })
}

/** The supergraph as the planner is given it. `schema` is the same supergraph, built. */
export const corrected = (sdl: string, schema: G.GraphQLSchema): G.DocumentNode =>
  withOwnDraws(withSoleMutations(G.parse(sdl, { noLocation: true }), schema))

/** The private part of a stitched schema that `keepProvidedFields` reaches. */
interface StitchingInfo {
  readonly mergedTypes?: Record<
    string,
    { readonly providedSelectionsByField?: Map<{ readonly transforms?: Array<object> }, unknown> }
  >
}

/**
 * A subgraph that has a `@requires` gets a filter, which also drops what it `@provides`. Without the filter, requests are
 * still cut to what the subgraph has. If these parts are not as expected, a provided field is fetched from its owner.
 */
export const keepProvidedFields = (stitched: G.GraphQLSchema): G.GraphQLSchema => {
  const { mergedTypes = {} } = (stitched.extensions.stitchingInfo ?? {}) as StitchingInfo
  const providers = Object.values(mergedTypes).flatMap((type) => [...(type.providedSelectionsByField?.keys() ?? [])])
  for (const transform of providers.flatMap(({ transforms = [] }) => transforms)) {
    if (transform.constructor.name === "TransformCompositeFields")
      Object.assign(transform, { transformRequest: undefined })
  }
  return stitched
}
