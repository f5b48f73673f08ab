import { Predicate } from "effect"
import * as G from "graphql"
import { choices } from "../schema/draft/faults.ts"

const faultIn = (schema: G.GraphQLSchema, type: G.GraphQLNamedType, set: G.SelectionSetNode): string | undefined =>
  set.selections
    .map((selection) => {
      if (selection.kind === G.Kind.FRAGMENT_SPREAD) return "It cannot spread a named fragment."
      if (selection.kind === G.Kind.INLINE_FRAGMENT) {
        const name = selection.typeCondition?.name.value ?? type.name
        const narrowed = schema.getType(name)
        return narrowed ? faultIn(schema, narrowed, selection.selectionSet) : `There is no type "${name}".`
      }
      const name = selection.name.value
      if (name === "__typename") return undefined
      const fields = G.isObjectType(type) || G.isInterfaceType(type) ? type.getFields() : {}
      if (!Object.hasOwn(fields, name)) return `"${type}" has no field "${name}". ${choices(Object.keys(fields))}`
      const inner = G.getNamedType(fields[name].type)
      if (selection.selectionSet) return faultIn(schema, inner, selection.selectionSet)
      return G.isLeafType(inner) ? undefined : `"${name}" is an object, so select some of its fields.`
    })
    .find((fault) => fault !== undefined)

/** What is wrong with the `fields` of a `@key`, a `@requires` or a `@provides`, if anything. */
export const faultOfFieldSet = (
  schema: G.GraphQLSchema,
  type: G.GraphQLNamedType,
  text: string
): string | undefined => {
  try {
    const [operation, ...rest] = G.parse(`{${text}\n}`).definitions as ReadonlyArray<G.OperationDefinitionNode>
    return rest.length > 0 ? "Its braces do not match." : faultIn(schema, type, operation.selectionSet)
  } catch (error) {
    if (error instanceof G.GraphQLError) return error.message
    throw error
  }
}

/** How much of a key a representation holds. With "nulls" each field is there, but some have no value. */
export type Fit = "all" | "nulls" | "some" | "none"

const valuesAt = (value: unknown, { selections }: G.SelectionSetNode): ReadonlyArray<unknown> => {
  if (Array.isArray(value)) return value.flatMap((item) => valuesAt(item, { kind: G.Kind.SELECTION_SET, selections }))
  if (!Predicate.isObject(value)) return [value]
  return selections.flatMap((node) => {
    if (node.kind !== G.Kind.FIELD) return []
    const inner = Object.hasOwn(value, node.name.value) ? value[node.name.value] : undefined
    return node.selectionSet ? valuesAt(inner, node.selectionSet) : [inner]
  })
}

/** Looks in representations for the fields of a key. */
export const fitTo = (fields: string): ((representation: unknown) => Fit) => {
  let set: G.SelectionSetNode | undefined
  return (representation) => {
    set ??= (G.parse(`{${fields}\n}`).definitions[0] as G.OperationDefinitionNode).selectionSet
    const values = valuesAt(representation, set)
    if (!values.includes(undefined)) return values.includes(null) ? "nulls" : "all"
    return values.some((value) => value !== undefined) ? "some" : "none"
  }
}
