import {
  type ArgumentNode,
  getArgumentValues,
  getNamedType,
  type GraphQLInputType,
  isScalarType,
  isSpecifiedScalarType,
  Kind,
  type ValueNode
} from "graphql"
import { withoutRereading } from "../../internal/locations.ts"
import { sizeOfText } from "../../internal/sizeOfValue.ts"
import { coercedVariables } from "../../internal/versions/execution.ts"
import type { ArgumentSize, Field } from "../plan/field.ts"
import type { Row } from "../plan/rows.ts"
import type { Execution } from "./execution.ts"

const coerce = ({ args }: Execution, { definition, occurrences: [first] }: Field): Row =>
  withoutRereading(first.node.loc?.source, () =>
    getArgumentValues(definition, first.node, args.variableValues, first.variables, args.hideSuggestions)
  )

const measure = ({ nodes: [node] }: Field): ArgumentSize => {
  const values: Array<ValueNode> = (node.arguments ?? []).map(({ value }) => value)
  const variables: Array<string> = []
  let literals = 0
  for (const value of values) {
    literals += value.kind === Kind.STRING ? sizeOfText(value.value) : 1
    if (value.kind === Kind.VARIABLE) variables.push(value.name.value)
    else if (value.kind === Kind.LIST) for (const item of value.values) values.push(item)
    else if (value.kind === Kind.OBJECT) for (const field of value.fields) values.push(field.value)
  }
  return { literals, variables }
}

/** Pays for coercing and decoding a field's arguments once. */
export const spendArguments = ({ options: { budget }, args }: Execution, field: Field): void => {
  if (budget === undefined || field.definition.args.length === 0) return
  const { literals, variables } = (field.argumentSize ??= measure(field))
  budget.spendArguments(literals, variables, coercedVariables(args.variableValues))
}

/** Arguments up to this size cost about as much as the call that they are made for, which is paid for as a value. */
const smallLiterals = 32

/**
 * Coerces a field's arguments, and gives a function that makes them for one call: a resolver may change its `args`,
 * so no two calls share an object. Throws if they cannot be coerced.
 */
export const argumentsOf = (execution: Execution, field: Field): (() => Row) => {
  if (field.constantArguments !== undefined) return field.constantArguments
  let coerced: Row | undefined = coerce(execution, field)
  const { args } = field.definition
  // A plain object copies fastest, and differs from one without a prototype only if an argument has an inherited name.
  if (args.some(({ name }) => name in Object.prototype || Object(coerced![name]) === coerced![name])) {
    return () => {
      const excess = (field.argumentSize?.literals ?? 0) - smallLiterals
      if (coerced === undefined && excess > 0) execution.options.budget?.spendArguments(excess, [], {})
      const fresh = coerced ?? coerce(execution, field)
      coerced = undefined
      return fresh
    }
  }
  const copy = copier({ ...coerced })
  if (field.nodes[0].arguments?.every(isConstant) !== false && args.every(({ type }) => isStable(type)))
    field.constantArguments = copy
  return copy
}

const copier = (template: Row) => (): Row => ({ ...template })

const isConstant = ({ value }: ArgumentNode): boolean => value.kind !== Kind.VARIABLE

/** A custom scalar may read a literal differently each time, as `"now"`. */
const isStable = (type: GraphQLInputType): boolean => {
  const named = getNamedType(type)
  return !isScalarType(named) || isSpecifiedScalarType(named)
}
