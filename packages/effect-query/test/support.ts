import { DataSource, Query } from "@sycorax/effect-query"
import { Cause, Effect, Exit } from "effect"

/** A source that gives `<name><key>` for each key but the negative ones, and lists its calls. */
export const source = (
  name = "S",
  before: (keys: ReadonlyArray<number>) => Effect.Effect<unknown, unknown> = () => Effect.void
) => {
  const calls: Array<Array<number>> = []
  const self = DataSource.ordered({
    name,
    load: (keys: ReadonlyArray<number>) => {
      calls.push([...keys])
      return Effect.as(
        before(keys),
        keys.map((key) => (key < 0 ? undefined : `${name}${key}`))
      )
    }
  })
  return Object.assign(self, { calls })
}

/** With no deadline, so that a busy machine cannot split a batch. */
const patient = { maxWait: Infinity }

export const run = (query, options = patient) => Effect.runPromise(Query.run(query, options))
export const runExit = (query, options = patient) => Effect.runPromiseExit(Query.run(query, options))

export const reasonsOf = async (query) => {
  const exit = await runExit(query)
  if (Exit.isSuccess(exit)) throw new Error(`Expected a failure, got ${JSON.stringify(exit.value)}`)
  return exit.cause.reasons.map((reason) =>
    Cause.isFailReason(reason) ? reason.error : Cause.isDieReason(reason) ? reason.defect : "interrupt"
  )
}

/** Counts the fibers that an effect starts, and lists those that are still alive. */
export const fiberCensus = () => {
  const alive = new Set()
  const census = {
    started: 0,
    alive,
    onStart: (fiber) => void (census.started++, alive.add(fiber)),
    onEnd: (fiber) => void alive.delete(fiber),
    onBlock() {},
    onUnblock() {}
  }
  return census
}

export const range = (length: number) => Array.from({ length }, (_, i) => i)
