import { Effect, Exit, Request, RequestResolver } from "effect"
import type { BatchLoad } from "../workloads/backend.ts"

/**
 * A lookup by `Effect.request`. Equal keys are merged within each batch by a plain `Map`, which is
 * cheaper than `RequestResolver.withCache` and keeps nothing from one run to the next.
 */
export const requestFrom = <A>(load: BatchLoad<A>): ((id: number) => Effect.Effect<A>) => {
  class Get extends Request.Class<{}, A> {
    readonly id: number
    constructor(id: number) {
      super()
      this.id = id
    }
  }
  const resolver = RequestResolver.make<Get>((entries) => {
    const positions = new Map<number, number>()
    for (const { request } of entries) if (!positions.has(request.id)) positions.set(request.id, positions.size)
    return Effect.map(
      Effect.promise(() => load([...positions.keys()])),
      (rows) => {
        for (const entry of entries) entry.completeUnsafe(Exit.succeed(rows[positions.get(entry.request.id)!]))
      }
    )
  })
  return (id) => Effect.request(new Get(id), resolver)
}
