import { type DocumentNode, type GraphQLError, Kind, type SelectionSetNode, type Token, TokenKind } from "graphql"
import type { Allowance } from "../executor/run/budget.ts"
import { isContainer } from "../internal/sizeOfValue.ts"
import { refusal } from "./refusal.ts"

/** What any one request may ask of an interpreter. `Infinity` turns a limit off. */
export interface Limits {
  /** The tokens of a query. The default is 100,000. */
  readonly maxTokens: number
  /** The nesting of a query, with its fragments expanded too, and of each variable. The default is 128. */
  readonly maxNesting: number
  /** The fields of a query once its fragments are expanded. The default is 100,000. */
  readonly maxFields: number
  /** The fields and list items of a result, or of one event. The default is 2,000,000. */
  readonly maxValues: number
  /** The size of a result as JSON, or of one event, reckoned at a byte for each character. The default is 100,000,000. */
  readonly maxResponseBytes?: number
  /** The deferred fragments and streamed lists of a result, each counted for every row. The default is 100,000. */
  readonly maxDeferred?: number
  /** The values that fields read as arguments, beyond the first use of each variable. The default is 2,000,000. */
  readonly maxArgumentValues?: number
  /** The field errors of a result. One more says that the rest are left out. The default is 10,000. */
  readonly maxErrors?: number
  /** The errors found in a query or its variables before the search stops. The default is 100. */
  readonly maxValidationErrors?: number
  /** The characters of an error's message, beyond which it is cut. The default is 10,000. */
  readonly maxErrorLength?: number
  /** The masked failures of a request, or of one event, that are logged. The default is 100. */
  readonly maxLogEntries?: number
}

export type AllLimits = Required<Limits>

export const defaultLimits: AllLimits = {
  maxTokens: 100_000,
  maxNesting: 128,
  maxFields: 100_000,
  maxValues: 2_000_000,
  maxResponseBytes: 100_000_000,
  maxDeferred: 100_000,
  maxArgumentValues: 2_000_000,
  maxErrors: 10_000,
  maxValidationErrors: 100,
  maxErrorLength: 10_000,
  maxLogEntries: 100
}

/** The given limits over the defaults. One that is not a number would be no limit at all, so it is an error. */
export const withDefaults = <L extends object>(
  defaults: L,
  given: { readonly [K in keyof L]?: L[K] | undefined } = {}
): L => {
  const entries = Object.entries(defaults).map(([name, fallback]) => {
    const value: unknown = given[name as keyof L] ?? fallback
    if (typeof value === "number" && value >= 0) return [name, value]
    throw new RangeError(`The limit ${name} must be a number that is not negative, but it is ${String(value)}.`)
  })
  return Object.fromEntries(entries)
}

/** The refusal for any limit, such as "The query has more than 100 tokens (maxTokens)." */
export const exceeded = (limit: string, message: string, status?: number): GraphQLError =>
  refusal(`${message} (${limit}).`, { code: "LIMIT_EXCEEDED", extensions: { limit }, status })

export const nestedTooDeeply = (subject: string, { maxNesting }: Limits): GraphQLError =>
  exceeded("maxNesting", `${subject} is nested more than ${maxNesting} levels deep`)

export const tooManyFields = ({ maxFields }: Limits): GraphQLError =>
  exceeded("maxFields", `The query has more than ${maxFields} fields once its fragments are expanded`)

const excesses: Record<keyof Allowance, (limit: number) => string> = {
  maxValues: (limit) => `The result has more than ${limit} values`,
  maxResponseBytes: (limit) => `The result is larger than ${limit} bytes`,
  maxDeferred: (limit) => `The result has more than ${limit} deferred fragments and streams`,
  maxArgumentValues: (limit) => `The fields of the query read more than ${limit} values as arguments`,
  maxErrors: (limit) => `The result has more than ${limit} errors, and the rest are left out`
}

/** The refusals for the limits that an execution meets. */
export const refusalsOf =
  (limits: AllLimits) =>
  (limit: keyof Allowance): GraphQLError =>
    exceeded(limit, excesses[limit](limits[limit]))

/** A message of no more than the longest length, which says so if it was cut. */
export const shorten = (message: string, { maxErrorLength }: AllLimits): string =>
  message.length <= maxErrorLength
    ? message
    : `${message.slice(0, maxErrorLength).replace(/[\ud800-\udbff]$/, "")}… (maxErrorLength)`

const nestingOfText = (first: Token | undefined): number => {
  let deepest = 0
  for (let token = first ?? null, depth = 0; token !== null; token = token.next) {
    if (token.kind === TokenKind.BRACE_L || token.kind === TokenKind.BRACKET_L) deepest = Math.max(deepest, ++depth)
    else if (token.kind === TokenKind.BRACE_R || token.kind === TokenKind.BRACKET_R) depth--
  }
  return deepest
}

interface Size {
  readonly fields: number
  readonly depth: number
}

const leaf: Size = { fields: 1, depth: 0 }

/** Throws the refusal for a document that is too large. It takes linear time, and so comes before validation. */
export const checkDocument = (document: DocumentNode, limits: Limits): void => {
  if (nestingOfText(document.loc?.startToken) > limits.maxNesting) throw nestedTooDeeply("The query", limits)
  const fragments = new Map<string, SelectionSetNode>()
  for (const definition of document.definitions) {
    if (definition.kind === Kind.FRAGMENT_DEFINITION) fragments.set(definition.name.value, definition.selectionSet)
  }
  const sizes = new Map<SelectionSetNode, Size>()
  const measure = (set: SelectionSetNode | undefined, above: number): Size => {
    if (set === undefined) return leaf
    let size = sizes.get(set)
    if (size === undefined && above < limits.maxNesting) {
      // A cycle of fragments ends at this entry, and validation reports it.
      sizes.set(set, leaf)
      let fields = 0
      let depth = 0
      for (const selection of set.selections) {
        const inner =
          selection.kind === Kind.FRAGMENT_SPREAD ? fragments.get(selection.name.value) : selection.selectionSet
        const beneath = measure(inner, above + 1)
        fields += beneath.fields + (selection.kind === Kind.FIELD && inner !== undefined ? 1 : 0)
        depth = Math.max(depth, beneath.depth)
      }
      sizes.set(set, (size = { fields, depth: depth + 1 }))
    }
    if (size === undefined || above + size.depth > limits.maxNesting) throw nestedTooDeeply("The query", limits)
    if (size.fields > limits.maxFields) throw tooManyFields(limits)
    return size
  }
  let total = 0
  for (const definition of document.definitions) {
    if (definition.kind === Kind.FRAGMENT_DEFINITION) measure(definition.selectionSet, 0)
    else if (definition.kind === Kind.OPERATION_DEFINITION) total += measure(definition.selectionSet, 0).fields
  }
  if (total > limits.maxFields) throw tooManyFields(limits)
}

const isDeeperThan = (value: unknown, levels: number): boolean =>
  isContainer(value) && (levels === 0 || Object.values(value).some((inner) => isDeeperThan(inner, levels - 1)))

/** Throws the refusal for a variable that is nested too deeply. */
export const checkVariables = (variables: Readonly<Record<string, unknown>>, limits: Limits): void => {
  for (const name in variables) {
    if (isDeeperThan(variables[name], limits.maxNesting)) throw nestedTooDeeply(`The variable "$${name}"`, limits)
  }
}
