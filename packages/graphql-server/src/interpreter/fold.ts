/** Walks the fields that an operation may run, for measures such as its depth and its cost. */
import {
  type FieldNode,
  getArgumentValues,
  getNamedType,
  type GraphQLAbstractType,
  type GraphQLObjectType,
  isAbstractType,
  isObjectType
} from "graphql"
import { type Collected, collectFields, type Occurrence } from "../executor/plan/collectFields.ts"
import { collectOnMembers } from "../executor/plan/collectOnMembers.ts"
import { withoutRereading } from "../internal/locations.ts"
import { fieldOf } from "../internal/versions/execution.ts"
import type { AnyField, ValidatedExecutionArgs } from "../internal/versions/types.ts"
import { metaOf } from "../schema/draft/meta.ts"
import { type Limits, tooManyFields } from "./limits.ts"

/** One response name on one object type, with fragments, `@skip` and `@include` worked out. */
export interface SelectedField {
  readonly parentType: GraphQLObjectType
  readonly definition: AnyField
  readonly responseName: string
  readonly nodes: ReadonlyArray<FieldNode>
  /**
   * From literals, variables and defaults; a null that the argument's Schema takes for no value is replaced by the
   * default. Empty if they are invalid, since the field then fails without running.
   */
  readonly args: () => Readonly<Record<string, unknown>>
}

/** How to sum up an operation from its leaves to its root. */
export interface Fold<A> {
  /** `beneath` is undefined for a leaf. */
  readonly field: (field: SelectedField, beneath: A | undefined) => A
  /** Changes the sum of one object's fields, given its type. It is called for each type that a value may have. */
  readonly object?: ((type: GraphQLObjectType, fields: A) => A) | undefined
  /** Combines the fields of one object. */
  readonly all: (fields: ReadonlyArray<A>) => A
  /** Combines the members of a union or an interface, only one of which each value is. */
  readonly any: (members: ReadonlyArray<A>) => A
}

type Occurrences = ReadonlyArray<Occurrence<FieldNode>>

type Fields = ReadonlyArray<readonly [SelectedField, Occurrences]>

const argumentsOf = (args: ValidatedExecutionArgs, definition: AnyField, node: FieldNode): Record<string, unknown> => {
  try {
    const values = withoutRereading(node.loc?.source, () => getArgumentValues(definition, node, args.variableValues))
    const absent = definition.args.filter((arg) => values[arg.name] === null && metaOf(arg).nullIsAbsent)
    if (absent.length === 0) return values
    for (const { name } of absent) delete values[name]
    return Object.assign(
      values,
      getArgumentValues({ ...definition, args: absent } as never, { ...node, arguments: [] })
    )
  } catch {
    return {}
  }
}

/** The fields that a selection has on one type, each with the places in the document that select it. */
const fieldsOn = (args: ValidatedExecutionArgs, type: GraphQLObjectType, collected: Collected["fields"]): Fields =>
  Array.from(collected, ([responseName, occurrences]) => {
    const nodes = occurrences.map(({ node }) => node)
    const definition = fieldOf(args.schema, type, nodes[0].name.value)!
    const values = (): Record<string, unknown> => argumentsOf(args, definition, nodes[0])
    return [{ parentType: type, definition, responseName, nodes, args: values }, occurrences]
  })

const atRoot = (args: ValidatedExecutionArgs): Fields => {
  const type = args.schema.getRootType(args.operation.operation)!
  const parent = { node: args.operation, defer: undefined, variables: undefined }
  return fieldsOn(args, type, collectFields(args, type, [parent], false).fields)
}

export const rootFieldsOf = (args: ValidatedExecutionArgs): Array<SelectedField> => atRoot(args).map(([field]) => field)

/** Looking at a selection or a type takes about a tenth of the time that a field does. */
const stepsPerField = 10

export const foldFields = <A>(args: ValidatedExecutionArgs, limits: Limits, fold: Fold<A>): A => {
  const { schema } = args
  const ids = new Map<FieldNode, number>()
  const idOf = (node: FieldNode): number => ids.get(node) ?? ids.set(node, ids.size).size - 1
  const known = new Map<string, A>()
  // Type conditions can make far more distinct selections than the document has fields.
  let fieldsLeft = limits.maxFields
  let stepsLeft = limits.maxFields * stepsPerField
  const onWork = (steps: number): void => {
    if ((stepsLeft -= steps) < 0) throw tooManyFields(limits)
  }

  const onObject = (type: GraphQLObjectType, fields: Fields): A => {
    if ((fieldsLeft -= fields.length) < 0) throw tooManyFields(limits)
    const all = fold.all(fields.map(([field, occurrences]) => fold.field(field, beneath(field, occurrences))))
    return fold.object === undefined ? all : fold.object(type, all)
  }

  const possible = new Map<GraphQLAbstractType, ReadonlySet<GraphQLObjectType>>()
  /** The members on which nothing is selected are all the same to a fold that is not told their types. */
  const onMembers = (members: ReadonlySet<GraphQLObjectType>, occurrences: Occurrences): A => {
    const collected = collectOnMembers(args, members, occurrences, onWork)
    const sums = Array.from(collected, ([member, fields]) => onObject(member, fieldsOn(args, member, fields)))
    if (collected.size === members.size) return fold.any(sums)
    if (fold.object === undefined) return fold.any([...sums, fold.all([])])
    onWork(members.size / stepsPerField)
    return fold.any([
      ...sums,
      ...[...members].flatMap((member) => (collected.has(member) ? [] : [onObject(member, [])]))
    ])
  }

  const membersOf = (field: SelectedField, type: GraphQLAbstractType): ReadonlySet<GraphQLObjectType> => {
    if (!possible.has(type)) possible.set(type, new Set(schema.getPossibleTypes(type)))
    const names = metaOf(field.definition).membersFor?.(field.args())
    if (names === undefined) return possible.get(type)!
    const isNamed = (member: GraphQLObjectType): boolean =>
      [member, ...member.getInterfaces()].some(({ name }) => names.has(name))
    const named = schema.getPossibleTypes(type).filter(isNamed)
    return named.length === 0 ? possible.get(type)! : new Set(named)
  }

  const beneath = (field: SelectedField, occurrences: Occurrences): A | undefined => {
    const type = getNamedType(field.definition.type)
    if (!isObjectType(type) && !isAbstractType(type)) return undefined
    const key = `${type.name} ${field.nodes.map(idOf).join()}`
    if (known.has(key)) return known.get(key)
    const sum = isObjectType(type)
      ? onObject(type, fieldsOn(args, type, collectFields(args, type, occurrences, false).fields))
      : onMembers(membersOf(field, type), occurrences)
    known.set(key, sum)
    return sum
  }
  return onObject(schema.getRootType(args.operation.operation)!, atRoot(args))
}
