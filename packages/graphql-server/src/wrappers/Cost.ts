/** What an operation may cost, worked out before it runs. */
import { Duration, Effect, type Exit, Semaphore, type Types } from "effect"
import { RateLimiter } from "effect/persistence"
import type { GraphQLError } from "graphql"
import type { GraphQLResponse } from "../index.ts"
import { ApprovePage, usualPageSize } from "../internal/pageSizes.ts"
import * as Wrapper from "../Wrapper.ts"
import { checkHints, declaredWeight, type Estimates, total } from "./costModel.ts"
import { assertLimit, type MaybeEffect, toEffect } from "./shared.ts"

export { directive, type Hint } from "./costModel.ts"

/** How to work out a cost. */
export interface Options<R = never> {
  /** A field's own weight, in place of that of `@cost`, which it is given. Multipliers still apply. */
  readonly weight?: ((field: Wrapper.SelectedField, declared: number) => MaybeEffect<number, never, R>) | undefined
  /**
   * How many items a list is taken to have when the request does not say. Without this, it is 20 for a connection or a
   * field with multipliers or `@listSize`, and 1 for any other list. The `assumedSize` of a `@listSize` comes first.
   */
  readonly assumedSize?: number | ((field: Wrapper.SelectedField) => number | undefined) | undefined
}

/** The cost, given the size of the largest page that a resolver has chosen by itself. */
type CostAt = (pageSize: number) => {
  readonly cost: number
  readonly hasUnsizedPage: boolean
  /** Set if a field lacks the one slicing argument that its `@listSize` requires. */
  readonly missliced: GraphQLError | undefined
}

const estimate = <R>(operation: Wrapper.Operation, options: Options<R> = {}): Effect.Effect<CostAt, never, R> =>
  Effect.suspend(() => {
    const { weight, assumedSize } = options
    const costWith = (weightOf: Estimates["weightOf"], pageSize: number): ReturnType<CostAt> => {
      let hasUnsizedPage = false
      let missliced: GraphQLError | undefined
      const onMissliced: Estimates["onMissliced"] = ({ parentType, definition }, slicing) => {
        const names = slicing.map((path) => `"${path.join(".")}"`).join(", ")
        missliced ??= Wrapper.refusal(
          `The field "${parentType.name}.${definition.name}" needs exactly one of these arguments: ${names}.`,
          { code: "BAD_USER_INPUT" }
        )
      }
      const sizeOf: Estimates["assumedSize"] = (field, kind, declared) => {
        hasUnsizedPage ||= kind === "page"
        if (declared !== undefined)
          return Math.max(declared, kind === "page" && pageSize > usualPageSize ? pageSize : 1)
        const given = typeof assumedSize === "function" ? assumedSize(field) : assumedSize
        if (given !== undefined) assertLimit("The assumed size", given)
        return kind === "page" ? Math.max(given ?? 0, pageSize) : (given ?? (kind === "list" ? 1 : usualPageSize))
      }
      const cost = total(operation, { weightOf, assumedSize: sizeOf, onMissliced })
      return { cost, hasUnsizedPage, missliced }
    }
    if (weight === undefined) {
      return Effect.succeed((pageSize) => costWith((field) => declaredWeight(field, operation), pageSize))
    }
    // A fold is synchronous. One finds the fields, and a second, which meets them in the same order, adds them up.
    const fields: Array<Wrapper.SelectedField> = []
    total(operation, { weightOf: (field) => fields.push(field), assumedSize: () => 1 })
    return Effect.map(
      Effect.forEach(fields, (field) => toEffect(weight(field, declaredWeight(field, operation)))),
      (weights): CostAt => {
        if (weights.some((found) => !(found <= Infinity)))
          throw new TypeError("The weight of a field must be a number.")
        return (pageSize) => {
          let position = 0
          return costWith(() => weights[position++], pageSize)
        }
      }
    )
  })

/** The cost of an operation. A field costs its multiplier times the sum of its weight and the cost beneath it. */
export const of = <R = never>(operation: Wrapper.Operation, options?: Options<R>): Effect.Effect<number, never, R> =>
  Effect.map(estimate(operation, options), (costAt) => costAt(usualPageSize).cost)

/** Deals with a cost, of which some may have been paid already. It refuses by failing. */
type Charge<R> = (
  cost: number,
  paid: number,
  operation: Wrapper.Operation,
  missliced?: GraphQLError
) => Effect.Effect<void, GraphQLError, R>

const free: Charge<never> = () => Effect.void

/** Puts each size of page to `approve` once, one at a time, and then to the wrappers further out. */
const approvingPages = Effect.fnUntraced(function* <A, R>(
  work: Effect.Effect<A>,
  approve: (size: number) => Effect.Effect<void, GraphQLError, R>
): Effect.fn.Return<A, never, R> {
  const context = yield* Effect.context<R>()
  const outer = yield* ApprovePage
  const turns = Semaphore.makeUnsafe(1)
  const verdicts = new Map<number, Exit.Exit<void, GraphQLError>>()
  const decide = Effect.fnUntraced(function* (size: number) {
    if (!verdicts.has(size)) {
      const asked = Effect.andThen(Effect.provideContext(approve(size), context), outer?.(size) ?? Effect.void)
      verdicts.set(size, yield* Effect.exit(asked))
    }
    return yield* verdicts.get(size)!
  }, turns.withPermits(1))
  return yield* Effect.provideService(work, ApprovePage, (size) => verdicts.get(size) ?? decide(size))
})

/** Charges before the operation runs, and again whenever a connection's own default page raises the cost. */
const charging = <R, R2, R3 = never>(
  options: Options<R> | undefined,
  charge: Charge<R2>,
  finish?: (response: GraphQLResponse, cost: number) => Effect.Effect<GraphQLResponse, never, R3>
): Wrapper.Wrapper<R | R2 | R3> => ({
  field: checkHints,
  execute: Effect.fnUntraced(function* (operation, next) {
    const costAt = yield* estimate(operation, options)
    const bill = { ...costAt(usualPageSize) }
    yield* charge(bill.cost, 0, operation, bill.missliced)
    const raise = (size: number): Effect.Effect<void, GraphQLError, R2> => {
      const raised = costAt(size).cost
      if (raised <= bill.cost) return Effect.void
      return Effect.map(charge(raised, bill.cost, operation), () => void (bill.cost = raised))
    }
    const response = yield* bill.hasUnsizedPage ? approvingPages(next, raise) : next
    return finish === undefined ? response : yield* finish(response, bill.cost)
  })
})

/** Lets a function change each response, given its cost. */
export const rewrite = <R = never, R2 = never>(
  f: (response: GraphQLResponse, cost: number) => MaybeEffect<GraphQLResponse, never, R2>,
  options?: Options<R>
): Wrapper.Wrapper<Types.NoInfer<R | R2>> => charging(options, free, (response, cost) => toEffect(f(response, cost)))

/** Puts the cost in `extensions.queryCost`. */
export const report = <R = never>(options?: Options<R>): Wrapper.Wrapper<Types.NoInfer<R>> =>
  rewrite((response, queryCost) => ({ ...response, extensions: { ...response.extensions, queryCost } }), options)

/** Tells a callback the cost, before the operation runs. */
export const observe = <R = never, R2 = never>(
  f: (cost: number, operation: Wrapper.Operation) => MaybeEffect<void, never, R2>,
  options?: Options<R>
): Wrapper.Wrapper<Types.NoInfer<R | R2>> =>
  charging(options, (cost, paid, operation) => (paid === 0 ? toEffect(f(cost, operation)) : Effect.void))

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
  return charging(options, (cost, _, { request }, missliced) => {
    if (skipTrusted && request.trusted) return Effect.void
    if (missliced !== undefined) return Effect.fail(missliced)
    return cost <= maximum ? Effect.void : Effect.fail(error(cost, maximum))
  })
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
  return charging(
    options,
    Effect.fnUntraced(function* (cost, paid, operation, missliced) {
      const client = yield* toEffect(options.client(operation))
      if (client === undefined || cost === 0) return
      if (missliced !== undefined) return yield* Effect.fail(missliced)
      if (cost > limit) return yield* Effect.fail(tooCostly(cost, limit))
      const limiter = yield* RateLimiter.RateLimiter
      const key = `graphql-cost:${client}`
      yield* Effect.catch(
        limiter.consume({ algorithm: "token-bucket", key, limit, window, tokens: Math.ceil(cost - paid) }),
        (error) =>
          error.reason._tag === "RateLimitExceeded"
            ? Effect.fail(spent(cost, error.reason.retryAfter))
            : Effect.die(error)
      )
    })
  )
}
