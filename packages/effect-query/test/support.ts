import { DataSource, Query } from "@sycorax/effect-query"
import { Cause, Effect, Exit, Request } from "effect"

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

export class Put extends Request.TaggedClass("Put")<{ key: string; value: number }, void, string> {}
export class Read extends Request.TaggedClass("Read")<{ key: string }, number> {}

/** A key-value store that takes stages, and lists its calls as text. A negative value is refused. */
export const store = (name = "Store", values = new Map<string, number>()) => {
  const calls: Array<Array<string>> = []
  const self = DataSource.make<Put | Read>({
    name,
    load: async (stages) => {
      calls.push(stages.map((stage) => stage.map(({ request }) => `${request._tag} ${request.key}`).join(", ")))
      await null
      for (const entry of stages.flat()) {
        const { _tag, key, value } = entry.request
        if (_tag === "Put")
          entry.completeUnsafe(value < 0 ? Exit.fail("negative") : Exit.succeed(void values.set(key, value)))
        else if (values.has(key)) entry.completeUnsafe(Exit.succeed(values.get(key)))
      }
    }
  })
  const put = (key: string, value: number) => Query.request(new Put({ key, value }), self)
  const read = (key: string) => Query.request(new Read({ key }), self)
  return Object.assign(self, { calls, values, put, read })
}

export const randomOf = (start: number) => {
  let seed = Math.imul(start + 1, 2_654_435_761)
  const below = (bound: number) => ((seed = (Math.imul(seed, 1_664_525) + 1_013_904_223) >>> 0) >>> 12) % bound
  return { below, pick: (items) => items[below(items.length)] }
}
