/** A field's own `guard`, which is asked about each parent before the resolver is. Nothing but `true` lets one through. */
import { Query } from "@sycorax/effect-query"
import { Exit } from "effect"
import { forbidden } from "../../internal/forbidden.ts"
import type { ColumnForm } from "../../internal/forms.ts"
import { toEffect } from "../../internal/results.ts"
import type { Resolver } from "../definition/definition.ts"

type Call = ReturnType<ColumnForm>

export const guarded = (call: Call, guard: Resolver | undefined, args: unknown): Call =>
  guard === undefined
    ? call
    : (parent, caller, place) => {
        const verdict = guard(parent, args)
        if (verdict === true) return call(parent, caller, place)
        return Query.flatMap(toEffect(verdict), (isAllowed) =>
          isAllowed === true ? toEffect(call(parent, caller, place)) : Exit.fail(forbidden(caller.infoAt(place)))
        )
      }

/** The same for a call that takes many parents. It gets those that are let through, and each other has its failure. */
export const guardedAll = (call: Call, guard: Resolver | undefined, args: unknown): Call =>
  guard === undefined
    ? call
    : (given, caller, place) => {
        const parents = given as ReadonlyArray<unknown>
        const ask = guarded(() => Exit.void, guard, args)
        const refusals = Query.forEach(parents, (parent) =>
          Query.catchCause(
            Query.suspend(() => toEffect(ask(parent, caller, place))),
            (cause) => Exit.succeed(Exit.failCause(cause))
          )
        )
        return Query.flatMap(refusals, (refused) => {
          const allowed = parents.filter((_, i) => refused[i] === undefined)
          if (allowed.length === 0) return Exit.succeed(refused)
          const outcome = Query.catchCause(toEffect(call(allowed, caller, place)), (cause) =>
            Exit.succeed(allowed.map(() => Exit.failCause(cause)))
          )
          return Query.map(outcome, (results) => {
            let next = 0
            return refused.map((refusal) => refusal ?? (results as ReadonlyArray<unknown>)[next++])
          })
        })
      }
