import {
  type ArgumentNode,
  getArgumentValues,
  getNamedType,
  type GraphQLInputType,
  isScalarType,
  isSpecifiedScalarType,
  Kind
} from "graphql"
import type { Field, Row } from "../plan/field.ts"
import type { Execution } from "./execution.ts"

const coerce = ({ args }: Execution, { definition, occurrences: [first] }: Field): Row =>
  getArgumentValues(definition, first.node, args.variableValues, first.variables, args.hideSuggestions)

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
