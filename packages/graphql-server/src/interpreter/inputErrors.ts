/** What graphql-js says of a query or its variables, with the limits that it met named, and long quotations cut. */
import { getOperationAST, GraphQLError, type GraphQLInputType, typeFromAST } from "graphql"
import { withoutRereading } from "../internal/locations.ts"
import { exactFields, holdsLongNumber } from "../internal/numbers.ts"
import { sizeOfValue } from "../internal/sizeOfValue.ts"
import { validateExecutionArgs } from "../internal/versions/execution.ts"
import type { ValidatedExecutionArgs } from "../internal/versions/types.ts"
import { type AllLimits, exceeded } from "./limits.ts"

const tooMany = (subject: string, count: number): GraphQLError =>
  exceeded("maxValidationErrors", `${subject} more than ${count} errors, and the rest are left out`)

/** graphql-js gives these errors no code, so they are known by their words. */
export const namingLimits = (error: GraphQLError, limits: AllLimits): GraphQLError => {
  if (error.message.startsWith("Too many validation errors"))
    return tooMany("The query has", limits.maxValidationErrors)
  if (error.message === "Validation aborted.") {
    return exceeded("maxValidationWork", "The query repeats too many fields of the same name to be validated")
  }
  if (error.message !== "Maximum introspection depth exceeded") return error
  const named = exceeded("maxIntrospectionDepth", "Maximum introspection depth exceeded")
  return Object.assign(named, { locations: error.locations })
}

const longestQuotation = 200
const quotation = /(?:, found|\. Found|\? Found|; found|cannot represent [^:]*): /

/** graphql 16 quotes the value before its reason. */
const earlyQuotation = new RegExp(
  `^(Variable "\\$\\w+" got invalid value .{${longestQuotation}}).+?((?: at "[^"]*")?; [A-Z])`,
  "s"
)

/** Each error for a variable quotes its value, which the client has. */
const unquoted = (error: GraphQLError): GraphQLError => {
  const message = error.message.replace(earlyQuotation, "$1…$2")
  const match = quotation.exec(message)
  const end = match === null ? Infinity : match.index + match[0].length + longestQuotation
  return Object.assign(error, { message: message.length <= end ? message : `${message.slice(0, end)}…` })
}

/** The values that graphql-js may print in all, for the errors of one request's variables. */
const printedValues = 2000

/** The options of a first attempt, which only finds out whether anything is wrong. */
export const untilFirstError: { readonly maxCoercionErrors: number } = { maxCoercionErrors: 0 }

type Args = Parameters<typeof validateExecutionArgs>[0]

const withExactVariables = (args: Args): Args => {
  const definitions = getOperationAST(args.document, args.operationName)?.variableDefinitions ?? []
  const types = new Map(definitions.map(({ variable, type }) => [variable.name.value, typeFromAST(args.schema, type)]))
  return {
    ...args,
    variableValues: exactFields(args.variableValues!, (name) => types.get(name) as GraphQLInputType | undefined)
  }
}

/** As `validateExecutionArgs`. The larger the variables, the sooner it stops, since it prints them for each error. */
export const coerceRequest = (sent: Args, limits: AllLimits): ValidatedExecutionArgs | ReadonlyArray<GraphQLError> => {
  const args = holdsLongNumber(sent.variableValues) ? withExactVariables(sent) : sent
  const attempt = (given: Args): ReturnType<typeof validateExecutionArgs> =>
    withoutRereading(args.document.loc?.source, () => validateExecutionArgs(given))
  const first = attempt(args)
  if ("schema" in first) return first
  const affordable = Math.ceil(printedValues / sizeOfValue(args.variableValues))
  const maxCoercionErrors = Math.min(limits.maxValidationErrors, affordable)
  const result = attempt({ ...args, options: { maxCoercionErrors } })
  if ("schema" in result) return result
  return result.map((error) =>
    error.message.startsWith("Too many errors processing")
      ? tooMany("The variables have", maxCoercionErrors)
      : unquoted(error)
  )
}
