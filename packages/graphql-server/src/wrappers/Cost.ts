/** What an operation may cost, worked out before it runs. */
import { Duration, Effect, Schema, type Types } from "effect"
import { RateLimiter } from "effect/persistence"
import { getNamedType, type GraphQLError, type GraphQLSchema, isAbstractType } from "graphql"
import * as Directive from "../Directive.ts"
import { type GraphQLResponse, SchemaFaults } from "../index.ts"
import * as Wrapper from "../Wrapper.ts"
import { assertLimit, declarationsOf, isMetaField, max, type MaybeEffect, perField, sum, toEffect } from "./shared.ts"

/** The arguments of `@cost`. */
export interface Hint {
  readonly weight?: number | undefined
  /** The names of arguments that tell how many values the field gives: a number, or a list's length. They add up. */
  readonly multipliers?: ReadonlyArray<string> | undefined
}

/** `@cost(weight, multipliers)`. On a type, it stands for each field that returns the type and has no `@cost` itself. */
export const directive: Directive.Directive<Hint> = Directive.make("cost", {
  locations: ["FIELD_DEFINITION", "OBJECT", "INTERFACE", "UNION", "ENUM", "SCALAR"],
  args: { weight: Schema.optional(Schema.Finite), multipliers: Schema.optional(Schema.Array(Schema.String)) }
})

/** How to work out a cost. */
export interface Options<R = never> {
  /** A field's own weight, in place of that of `@cost`, which it is given. Multipliers still apply. */
  readonly weight?: ((field: Wrapper.SelectedField, declared: number) => MaybeEffect<number, never, R>) | undefined
}

const hintOf = perField(({ parentType, definition }, schema): Hint => {
  const type = getNamedType(definition.type)
  const [hint = {}] = [...declarationsOf(parentType, definition), type].flatMap(directive.read)
  if (hint.weight !== undefined || !isAbstractType(type)) return hint
  return { ...hint, weight: max(schema.getPossibleTypes(type).map((member) => directive.read(member)[0]?.weight ?? 1)) }
})

/** A misspelt multiplier would count as 1, and let any page through. That of a type may well be absent from a field. */
const checkMultipliers = ({ parentType, definition }: Wrapper.FieldSite): undefined => {
  const [hint] = declarationsOf(parentType, definition).flatMap(directive.read)
  const names = definition.args.map(({ name }) => name)
  const unknown = hint?.multipliers?.find((name) => !names.includes(name))
  if (unknown === undefined) return
  const message = `@cost names the multiplier "${unknown}", which is no argument of this field. It has ${names.join(", ") || "none"}.`
  throw new SchemaFaults({ faults: [{ coordinate: `${parentType.name}.${definition.name}`, message }] })
}

const multiplierOf = (field: Wrapper.SelectedField, schema: GraphQLSchema): number => {
  const { multipliers } = hintOf(field, schema)
  if (multipliers === undefined) return 1
  const args = field.args()
  const sizes = multipliers.map((name) => (Array.isArray(args[name]) ? args[name].length : Number(args[name])))
  return Math.max(1, sum(sizes.filter((size) => size > 0)))
}

const total = (operation: Wrapper.Operation, weightOf: (field: Wrapper.SelectedField) => number): number =>
  operation.fold<number>({
    field: (field, beneath = 0) => {
      const each = Math.max(0, weightOf(field)) + (isMetaField(field) ? 0 : beneath)
      return Math.min(multiplierOf(field, operation.schema) * each, Number.MAX_SAFE_INTEGER)
    },
    all: sum,
    any: max
  })

/** The cost of an operation. A field costs its multiplier times the sum of its weight and the cost beneath it. */
export const of = <R = never>(operation: Wrapper.Operation, options?: Options<R>): Effect.Effect<number, never, R> =>
  Effect.suspend(() => {
    const declaredWeight = (field: Wrapper.SelectedField): number => hintOf(field, operation.schema).weight ?? 1
    const weight = options?.weight
    if (weight === undefined) return Effect.succeed(total(operation, declaredWeight))
    // A fold is synchronous. One finds the fields, and a second, which meets them in the same order, adds them up.
    const fields: Array<Wrapper.SelectedField> = []
    total(operation, (field) => fields.push(field))
    return Effect.map(
      Effect.forEach(fields, (field) => toEffect(weight(field, declaredWeight(field)))),
      (weights) => {
        if (weights.some((found) => !(found <= Infinity)))
          throw new TypeError("The weight of a field must be a number.")
        let position = 0
        return total(operation, () => weights[position++])
      }
    )
  })

const withCost = <R, R2>(
  options: Options<R> | undefined,
  f: (
    cost: number,
    operation: Wrapper.Operation,
    next: Effect.Effect<GraphQLResponse>
  ) => Effect.Effect<GraphQLResponse, Wrapper.Refusal, R2>
): Wrapper.Wrapper<R | R2> => ({
  field: checkMultipliers,
  execute: (operation, next) => Effect.flatMap(of(operation, options), (cost) => f(cost, operation, next))
})

/** Lets a function change each response, given its cost. */
export const rewrite = <R = never, R2 = never>(
  f: (response: GraphQLResponse, cost: number) => MaybeEffect<GraphQLResponse, never, R2>,
  options?: Options<R>
): Wrapper.Wrapper<Types.NoInfer<R | R2>> =>
  withCost(options, (cost, _, next) => Effect.flatMap(next, (response) => toEffect(f(response, cost))))

/** Puts the cost in `extensions.queryCost`. */
export const report = <R = never>(options?: Options<R>): Wrapper.Wrapper<Types.NoInfer<R>> =>
  rewrite((response, queryCost) => ({ ...response, extensions: { ...response.extensions, queryCost } }), options)

/** Tells a callback the cost, before the operation runs. */
export const observe = <R = never, R2 = never>(
  f: (cost: number, operation: Wrapper.Operation) => MaybeEffect<void, never, R2>,
  options?: Options<R>
): Wrapper.Wrapper<Types.NoInfer<R | R2>> =>
  withCost(options, (cost, operation, next) => Effect.andThen(toEffect(f(cost, operation)), next))

/** Options of `limit`. */
export interface LimitOptions<R = never> extends Options<R> {
  readonly error?: ((cost: number, maximum: number) => GraphQLError) | undefined
  /** Lets trusted documents through, whatever their variables make them cost. */
  readonly skipTrusted?: boolean | undefined
}

const tooCostly = (cost: number, maximum: number): GraphQLError =>
  Wrapper.refusal(`The query costs ${cost}, and the most allowed is ${maximum} (maxCost).`, {
    code: "LIMIT_EXCEEDED",
    extensions: { limit: "maxCost", cost }
  })

/** Refuses an operation that costs more than the maximum, before any resolver runs. */
export const limit = <R = never>(maximum: number, options: LimitOptions<R> = {}): Wrapper.Wrapper<Types.NoInfer<R>> => {
  assertLimit("The maximum cost", maximum)
  const { error = tooCostly, skipTrusted } = options
  return withCost(options, (cost, { request }, next) =>
    cost <= maximum || (skipTrusted && request.trusted) ? next : Effect.fail(error(cost, maximum))
  )
}

/** Options of `budget`. */
export interface BudgetOptions<R = never, R2 = never> extends Options<R> {
  /** What one client may spend at once. It fills up again evenly over the window. */
  readonly limit: number
  readonly window: Duration.Input
  /** Who pays. Undefined is no one. */
  readonly client: (operation: Wrapper.Operation) => MaybeEffect<string | undefined, never, R2>
}

/** Charges each operation to its client, and refuses with status 429 and `Retry-After` when the budget is spent. */
export const budget = <R = never, R2 = never>(
  options: BudgetOptions<R, R2>
): Wrapper.Wrapper<Types.NoInfer<R | R2> | RateLimiter.RateLimiter> => {
  const { limit, window } = options
  assertLimit("The budget", limit)
  const spent = (cost: number, wait: Duration.Duration): GraphQLError => {
    const retryAfter = Math.ceil(Duration.toSeconds(wait))
    return Wrapper.refusal(`The query costs ${cost}, which is more than is left of the budget of ${limit}.`, {
      code: "RATE_LIMITED",
      extensions: { cost, retryAfter },
      status: 429,
      headers: { "retry-after": String(retryAfter) }
    })
  }
  return withCost(
    options,
    Effect.fnUntraced(function* (cost, operation, next) {
      const client = yield* toEffect(options.client(operation))
      if (client === undefined || cost === 0) return yield* next
      if (cost > limit) return yield* Effect.fail(tooCostly(cost, limit))
      const limiter = yield* RateLimiter.RateLimiter
      const key = `graphql-cost:${client}`
      yield* Effect.catch(
        limiter.consume({ algorithm: "token-bucket", key, limit, window, tokens: Math.ceil(cost) }),
        (error) =>
          error.reason._tag === "RateLimitExceeded"
            ? Effect.fail(spent(cost, error.reason.retryAfter))
            : Effect.die(error)
      )
      return yield* next
    })
  )
}
