/** What a wrapper may know of an operation before it runs. */
import {
  type DocumentNode,
  type FieldNode,
  getArgumentValues,
  getNamedType,
  type GraphQLField,
  type GraphQLObjectType,
  type GraphQLSchema,
  isAbstractType,
  isObjectType,
  type OperationDefinitionNode,
  type ValidatedExecutionArgs
} from "graphql"
import { collectFields, type Occurrence } from "../executor/plan/collectFields.ts"
import type { GraphQLRequest } from "./Interpreter.ts"
import { type Limits, tooManyFields } from "./limits.ts"

/** One response name on one object type, with fragments, `@skip` and `@include` worked out. */
export interface SelectedField {
  readonly parentType: GraphQLObjectType
  readonly definition: GraphQLField
  readonly responseName: string
  readonly nodes: ReadonlyArray<FieldNode>
  /** From literals, variables and defaults. Empty if they are invalid, since the field then fails without running. */
  readonly args: () => Readonly<Record<string, unknown>>
}

/** How to sum up an operation from its leaves to its root. */
export interface Fold<A> {
  /** `beneath` is undefined for a leaf. */
  readonly field: (field: SelectedField, beneath: A | undefined) => A
  /** Combines the fields of one object. */
  readonly all: (fields: ReadonlyArray<A>) => A
  /** Combines the members of a union or an interface, only one of which each value is. */
  readonly any: (members: ReadonlyArray<A>) => A
}

/** A valid operation with its variables. */
export interface Operation {
  readonly request: GraphQLRequest
  readonly schema: GraphQLSchema
  readonly document: DocumentNode
  readonly definition: OperationDefinitionNode
  readonly type: "query" | "mutation" | "subscription"
  readonly name: string | undefined
  readonly variables: Readonly<Record<string, unknown>>
  /** Measures the fields that may run. The result is the same however the query is cut into fragments. */
  readonly fold: <A>(fold: Fold<A>) => A
}

type Occurrences = ReadonlyArray<Occurrence<FieldNode>>

/** The fields that a selection has on one type, each with the places in the document that select it. */
const fieldsOn = (
  args: ValidatedExecutionArgs,
  type: GraphQLObjectType,
  parents: ReadonlyArray<Occurrence<FieldNode | OperationDefinitionNode>>
): Array<readonly [SelectedField, Occurrences]> =>
  Array.from(collectFields(args, type, parents, false).fields, ([responseName, occurrences]) => {
    const nodes = occurrences.map(({ node }) => node)
    const definition = args.schema.getField(type, nodes[0].name.value)!
    const values = (): Record<string, unknown> => {
      try {
        return getArgumentValues(definition, nodes[0], args.variableValues)
      } catch {
        return {}
      }
    }
    return [{ parentType: type, definition, responseName, nodes, args: values }, occurrences]
  })

const atRoot = (args: ValidatedExecutionArgs): Array<readonly [SelectedField, Occurrences]> =>
  fieldsOn(args, args.schema.getRootType(args.operation.operation)!, [
    { node: args.operation, defer: undefined, variables: undefined }
  ])

export const rootFieldsOf = (args: ValidatedExecutionArgs): Array<SelectedField> => atRoot(args).map(([field]) => field)

const foldFields = <A>(args: ValidatedExecutionArgs, limits: Limits, fold: Fold<A>): A => {
  const ids = new Map<FieldNode, number>()
  const idOf = (node: FieldNode): number => ids.get(node) ?? ids.set(node, ids.size).size - 1
  const known = new Map<string, A>()
  // Type conditions can make far more distinct selections than the document has fields.
  let budget = limits.maxFields

  const onObject = (fields: ReadonlyArray<readonly [SelectedField, Occurrences]>): A => {
    if ((budget -= fields.length) < 0) throw tooManyFields(limits)
    return fold.all(fields.map(([field, occurrences]) => fold.field(field, beneath(field, occurrences))))
  }
  const beneath = ({ definition, nodes }: SelectedField, occurrences: Occurrences): A | undefined => {
    const type = getNamedType(definition.type)
    if (!isObjectType(type) && !isAbstractType(type)) return undefined
    const key = `${type.name} ${nodes.map(idOf).join()}`
    if (!known.has(key)) {
      const onMember = (member: GraphQLObjectType): A => onObject(fieldsOn(args, member, occurrences))
      known.set(key, isObjectType(type) ? onMember(type) : fold.any(args.schema.getPossibleTypes(type).map(onMember)))
    }
    return known.get(key)
  }
  return onObject(atRoot(args))
}

export const toOperation = (request: GraphQLRequest, args: ValidatedExecutionArgs, limits: Limits): Operation => ({
  request,
  schema: args.schema,
  document: args.document,
  definition: args.operation,
  type: args.operation.operation,
  name: args.operation.name?.value,
  variables: args.variableValues.coerced,
  fold: (fold) => foldFields(args, limits, fold)
})

/** `__schema` and `__type` belong to the query type, which may also be the type of a field deep down. */
export const isIntrospection = (operation: Operation): boolean =>
  operation.fold<boolean>({
    field: ({ definition }, beneath) =>
      beneath === true || definition.name === "__schema" || definition.name === "__type",
    all: (fields) => fields.includes(true),
    any: (members) => members.includes(true)
  })
