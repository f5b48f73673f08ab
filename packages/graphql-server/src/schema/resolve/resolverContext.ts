/** The last parameter of a resolver. Making one costs a fiber, so a resolver gets only as much as it can use. */
import { Query } from "@sycorax/effect-query"
import { Context, Effect } from "effect"
import type { GraphQLResolveInfo } from "graphql"
import type { Caller } from "../../internal/forms.ts"
import { type AnyEffect, toEffect } from "../../internal/results.ts"
import type { ContextUse } from "../definition/contextUse.ts"
import type { Resolver } from "../definition/definition.ts"
import type { ResolverContext } from "../definition/Field.ts"

/** Calls the resolver on a fiber, which makes it a task of the run and lets it be interrupted. */
const callWithContext = (resolve: Resolver, parent: unknown, args: unknown, info: GraphQLResolveInfo): AnyEffect =>
  Effect.withFiber(({ context }) => {
    const controller = new AbortController()
    const services = context as Context.Context<unknown>
    const result = resolve(parent, args, {
      info,
      // Node makes the signal when it is first read, which most resolvers never do.
      get signal() {
        return controller.signal
      },
      get: (key) => Context.getUnsafe(services, key),
      run: (effect) =>
        Effect.runPromiseWith(services)(Query.run(effect as Effect.Effect<never>), { signal: controller.signal })
    })
    return Effect.onInterrupt(toEffect(result), () => Effect.sync(() => controller.abort()))
  })

/** A context that costs next to nothing until it is read. Its signal aborts with the operation, and `run` does not batch. */
class LazyContext implements ResolverContext<unknown> {
  readonly #caller: Caller
  readonly #place: number

  constructor(caller: Caller, place: number) {
    this.#caller = caller
    this.#place = place
  }

  get info(): GraphQLResolveInfo {
    return this.#caller.infoAt(this.#place)
  }

  get signal(): AbortSignal {
    // graphql 16's own executor has no signal.
    return this.info.getAbortSignal?.() ?? new AbortController().signal
  }

  get get(): ResolverContext<unknown>["get"] {
    return (key) => Context.getUnsafe(this.#caller.services as Context.Context<unknown>, key)
  }

  get run(): ResolverContext<unknown>["run"] {
    return (effect) =>
      Effect.runPromiseWith(this.#caller.services!)(Query.run(effect as Effect.Effect<never>), { signal: this.signal })
  }
}

/** The call of a resolver for one parent, with the context that it can use. */
export const callOf = (
  resolve: Resolver,
  args: unknown,
  use: ContextUse
): ((parent: unknown, caller: Caller, place: number) => unknown) => {
  if (use === "no") return (parent) => resolve(parent, args)
  return (parent, caller, place) =>
    use === "perhaps" && caller.services !== undefined
      ? resolve(parent, args, new LazyContext(caller, place))
      : callWithContext(resolve, parent, args, caller.infoAt(place))
}
