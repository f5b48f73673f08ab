import { Equal } from "effect"
import {
  type FieldNode,
  getArgumentValues,
  getNamedType,
  type GraphQLField,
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

/** What `lookAhead` gives: a `LookAhead` that also tells aliases and arguments. */
export interface SelectedFields extends LookAhead {
  /** The same fields, once for each alias. One whose arguments cannot be coerced is left out, as it will not run. */
  readonly selections: ReadonlyArray<SelectedField>
  readonly into: (fieldName: string) => SelectedFields
  readonly on: (typeName: string) => SelectedFields
}

/** A field under one key of the response. */
export interface SelectedField {
  /** Its name in the schema. */
  readonly name: string
  /** Its key in the response, which is its name unless the operation gives it another. */
  readonly alias: string
  /** Its arguments as graphql-js coerces them, with variables and defaults filled in. */
  readonly args: Readonly<Record<string, unknown>>
  /** What is selected beneath it under this alias alone. */
  readonly beneath: SelectedFields
}

/** One concrete type, with the places in the document that select on it. */
type Target = readonly [GraphQLObjectType, ReadonlyArray<Occurrence<FieldNode>>]

const targetsOf = (request: Request, type: GraphQLOutputType, parents: Target[1]): ReadonlyArray<Target> => {
  const named = getNamedType(type)
  const members = isAbstractType(named) ? request.schema.getPossibleTypes(named) : isObjectType(named) ? [named] : []
  return members.map((member) => [member, parents])
}

/** A field that is selected on one concrete type. */
interface Found {
  readonly alias: string
  readonly definition: GraphQLField<unknown, unknown>
  readonly occurrences: Target[1]
}

const beneath = (request: Request, found: ReadonlyArray<Found>): SelectedFields => {
  // The members of an interface share their selections, which must not multiply on the way down.
  const merged = new Map<GraphQLObjectType, Map<FieldNode, Occurrence<FieldNode>>>()
  for (const { definition, occurrences } of found) {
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

const argumentsOf = (request: Request, { definition, occurrences }: Found): SelectedField["args"] | undefined => {
  try {
    return { ...getArgumentValues(definition, occurrences[0].node, request.variableValues) }
  } catch {
    // The executor reports this at the field itself.
    return undefined
  }
}

/** The members of a union or interface share an entry where its alias, name and arguments are the same. */
const selectionsOf = (request: Request, selected: ReadonlyArray<Found>): ReadonlyArray<SelectedField> => {
  const byAlias = new Map<string, Array<{ name: string; args: SelectedField["args"]; found: Array<Found> }>>()
  for (const each of selected) {
    const { name } = each.definition
    const args = argumentsOf(request, each)
    if (args === undefined) continue
    const groups = byAlias.get(each.alias) ?? []
    const same = groups.find((group) => group.name === name && Equal.equals(group.args, args))
    if (same !== undefined) same.found.push(each)
    else byAlias.set(each.alias, [...groups, { name, args, found: [each] }])
  }
  return Array.from(byAlias).flatMap(([alias, groups]) =>
    groups.map(({ name, args, found }) => ({
      name,
      alias,
      args,
      get beneath() {
        return beneath(request, found)
      }
    }))
  )
}

const lookAheadOf = (request: Request, targets: ReadonlyArray<Target>): SelectedFields => {
  const selected = targets.flatMap(([type, parents]) =>
    Array.from(collectFields(request, type, parents, false).fields).flatMap(([alias, occurrences]) => {
      const definition = type.getFields()[occurrences[0].node.name.value]
      return definition === undefined ? [] : [{ alias, definition, occurrences }]
    })
  )
  let selections: ReadonlyArray<SelectedField> | undefined
  return {
    fields: new Set(selected.map(({ definition }) => definition.name)),
    get selections() {
      return (selections ??= selectionsOf(request, selected))
    },
    on: (typeName) =>
      lookAheadOf(
        request,
        targets.filter(([type]) => type.name === typeName)
      ),
    into: (fieldName) =>
      beneath(
        request,
        selected.filter(({ definition }) => definition.name === fieldName)
      )
  }
}

/** Looks at what is selected beneath a resolver's field, so that it can choose which columns to read. */
export const lookAhead = (info: GraphQLResolveInfo): SelectedFields => {
  const fragments = Object.create(null)
  for (const [name, definition] of Object.entries(info.fragments)) fragments[name] = { definition }
  const request = { schema: info.schema, fragments, variableValues: info.variableValues, hideSuggestions: false }
  const parents = info.fieldNodes.map((node) => ({ node, defer: undefined, variables: undefined }))
  return lookAheadOf(request, targetsOf(request, info.returnType, parents))
}
