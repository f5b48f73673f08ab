import {
  type FieldNode,
  getNamedType,
  type GraphQLObjectType,
  type GraphQLOutputType,
  type GraphQLResolveInfo,
  isAbstractType,
  isObjectType
} from "graphql"
import { collectFields, type Occurrence, type Request } from "./plan/collectFields.ts"

/** What an operation selects beneath a field, with fragments, aliases, `@skip` and `@include` worked out. */
export interface LookAhead {
  /** The names that the selected fields have in the schema, deferred ones included and `__typename` not. */
  readonly fields: ReadonlySet<string>
  /** What is selected beneath one of the fields, under all its aliases. */
  readonly into: (fieldName: string) => LookAhead
  /** What is selected on one member of a union or interface. Without this, it is what is selected on any. */
  readonly on: (typeName: string) => LookAhead
}

/** One concrete type, with the places in the document that select on it. */
type Target = readonly [GraphQLObjectType, ReadonlyArray<Occurrence<FieldNode>>]

const targetsOf = (request: Request, type: GraphQLOutputType, parents: Target[1]): ReadonlyArray<Target> => {
  const named = getNamedType(type)
  const members = isAbstractType(named) ? request.schema.getPossibleTypes(named) : isObjectType(named) ? [named] : []
  return members.map((member) => [member, parents])
}

const lookAheadOf = (request: Request, targets: ReadonlyArray<Target>): LookAhead => {
  const selected = targets.flatMap(([type, parents]) =>
    Array.from(collectFields(request, type, parents, false).fields.values()).flatMap((occurrences) => {
      const definition = type.getFields()[occurrences[0].node.name.value]
      return definition === undefined ? [] : [{ definition, occurrences }]
    })
  )
  return {
    fields: new Set(selected.map(({ definition }) => definition.name)),
    on: (typeName) =>
      lookAheadOf(
        request,
        targets.filter(([type]) => type.name === typeName)
      ),
    into: (fieldName) => {
      // The members of an interface share their selections, which must not multiply on the way down.
      const merged = new Map<GraphQLObjectType, Map<FieldNode, Occurrence<FieldNode>>>()
      for (const { definition, occurrences } of selected) {
        if (definition.name !== fieldName) continue
        for (const [type] of targetsOf(request, definition.type, occurrences)) {
          const parents = merged.get(type) ?? new Map()
          for (const occurrence of occurrences) merged.set(type, parents.set(occurrence.node, occurrence))
        }
      }
      return lookAheadOf(
        request,
        Array.from(merged, ([type, parents]) => [type, [...parents.values()]])
      )
    }
  }
}

/** Looks at what is selected beneath a resolver's field, so that it can choose which columns to read. */
export const lookAhead = (info: GraphQLResolveInfo): LookAhead => {
  const fragments = Object.create(null)
  for (const [name, definition] of Object.entries(info.fragments)) fragments[name] = { definition }
  const request = { schema: info.schema, fragments, variableValues: info.variableValues, hideSuggestions: false }
  const parents = info.fieldNodes.map((node) => ({ node, defer: undefined, variables: undefined }))
  return lookAheadOf(request, targetsOf(request, info.returnType, parents))
}
