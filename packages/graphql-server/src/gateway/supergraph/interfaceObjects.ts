/**
 * `@graphql-tools/federation` 4 plans an object either as its type or as the interface that an `@interfaceObject` stands
 * for. It loses the interface's fields if the object is reached by its type or through a union, and a third subgraph's
 * fields if it is reached through the interface. Such a field is asked of its subgraph when it is found to be missing.
 */
import { Predicate } from "effect"
import * as G from "graphql"
import { joinsOn, requiredBy } from "./joins.ts"

interface Subschema {
  readonly transformedSchema: G.GraphQLSchema
}

type FetchEntity = (
  parent: unknown,
  context: unknown,
  info: G.GraphQLResolveInfo,
  subschema: Subschema,
  selectionSet: G.SelectionSetNode,
  type: G.GraphQLNamedType | null | undefined
) => unknown

/** The private parts of a stitched schema that are reached here. */
interface StitchingInfo {
  /** By type and field: what is fetched with an object so that this field can be. */
  readonly fieldNodesByField: Record<string, Record<string, ReadonlyArray<G.SelectionNode>>>
  readonly mergedTypes: Record<string, MergedType | undefined>
}

interface MergedType {
  readonly typeName: string
  readonly uniqueFields: Record<string, Subschema | undefined>
  readonly nonUniqueFields: Record<string, ReadonlyArray<Subschema> | undefined>
  /** The key by which each subgraph finds the entity. */
  readonly selectionSets: ReadonlyMap<Subschema, G.SelectionSetNode>
  readonly resolvers: ReadonlyMap<Subschema, FetchEntity>
}

const ownerOf = (merged: MergedType | undefined, field: string): Subschema | undefined =>
  merged?.uniqueFields[field] ?? merged?.nonUniqueFields[field]?.[0]

/** `inputs` are the owner's key and what the field requires. */
const fetchingIfMissing = (
  resolve: G.GraphQLFieldResolver<unknown, unknown>,
  merged: MergedType,
  owner: Subschema,
  inputs: ReadonlyArray<G.SelectionNode>
): G.GraphQLFieldResolver<object, unknown> => {
  const fetchEntity = merged.resolvers.get(owner)!
  const type = owner.transformedSchema.getType(merged.typeName)
  const fetched = async (parent: object, args: unknown, context: unknown, info: G.GraphQLResolveInfo) => {
    const planned = await resolve(parent, args, context, info)
    if (Predicate.isNotNullish(planned) || Object.hasOwn(parent, info.path.key)) return planned
    if (inputs.some((node) => node.kind === G.Kind.FIELD && !Object.hasOwn(parent, node.name.value)))
      return new Error(`${info.parentType.name}.${info.fieldName} lacks its key or a field that it requires.`)
    const selectionSet = { kind: G.Kind.SELECTION_SET, selections: info.fieldNodes } as const
    const entity = await fetchEntity(parent, context, info, owner, selectionSet, type)
    return entity instanceof Error ? entity : resolve(entity, args, context, info)
  }
  return (parent, args, context, info) =>
    (Object.hasOwn(parent, info.path.key) ? resolve : fetched)(parent, args, context, info)
}

export const completeInterfaceObjects = (stitched: G.GraphQLSchema, supergraph: G.GraphQLSchema): void => {
  const { fieldNodesByField, mergedTypes } = stitched.extensions.stitchingInfo as StitchingInfo
  for (const type of Object.values(supergraph.getTypeMap()).filter(G.isObjectType)) {
    const interfaces = type
      .getInterfaces()
      .filter((owner) => joinsOn("type", owner).some(({ isInterfaceObject }) => isInterfaceObject))
    const served = stitched.getType(type.name)
    if (interfaces.length === 0 || !G.isObjectType(served)) continue
    const views = [type, ...interfaces]
    for (const field of Object.values(served.getFields())) {
      const { name, resolve } = field
      const merged = views.map((view) => mergedTypes[view.name]).find((view) => ownerOf(view, name))
      if (merged === undefined || resolve === undefined) continue
      const owner = ownerOf(merged, name)!
      const inputs = [merged.selectionSets.get(owner), requiredBy(type, name)].flatMap((set) => set?.selections ?? [])
      field.resolve = fetchingIfMissing(resolve, merged, owner, inputs)
      const fetchedWith = (fieldNodesByField[type.name] ??= Object.create(null))
      fetchedWith[name] = [...(fetchedWith[name] ?? []), ...inputs]
    }
  }
}
