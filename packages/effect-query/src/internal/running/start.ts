import * as Context from "effect/Context"
import * as Duration from "effect/Duration"
import * as Effect from "effect/Effect"
import type * as Fiber from "effect/Fiber"
import * as Scheduler from "effect/Scheduler"
import { Cache } from "../batching/cache.ts"
import { Env } from "../batching/env.ts"
import { type AnyEffect, type AnyExit, CurrentTask } from "../evaluation/node.ts"
import { Strand, toExit } from "../evaluation/strand.ts"
import { defectsOf, Task } from "../evaluation/task.ts"
import { locally } from "../groups/fork.ts"
import { Run } from "../scheduling/run.ts"
import { uncachedGet } from "../sources/uncachedGet.ts"
import { lend } from "./loan.ts"

const defaultMaxWait = 10

export const maxWaitMillis = (maxWait: Duration.Input | undefined): number =>
  maxWait === undefined ? defaultMaxWait : Math.max(0, Duration.toMillis(maxWait))

/** The task of the run that the context is inside, if that run is still going and is this copy's of the package. */
export const enclosingTask = (context: Context.Context<never>): Task<Env> | undefined => {
  const task = Context.getOrUndefined(context, CurrentTask)
  return task instanceof Task && !task.env.run.ended ? (task as Task<Env>) : undefined
}

export const newRun = (
  context: Context.Context<never>,
  maxWait: number,
  cache: Cache,
  fiber?: Fiber.Fiber<unknown, unknown>
): Env => {
  lend(uncachedGet)
  // `Effect.runSync` flushes the dispatcher of its own fiber and no other.
  const isSync = fiber !== undefined && fiber.getRef(Scheduler.Scheduler).executionMode === "sync"
  return Env.root(new Run(context, maxWait, isSync ? fiber.currentDispatcher : undefined), context, cache)
}

export const runQuery = (query: AnyEffect, maxWait: Duration.Input | undefined, cache: Cache | undefined): AnyEffect =>
  Effect.withFiber((fiber) => {
    if (enclosingTask(fiber.context) !== undefined) {
      return cache === undefined ? query : locally(query, (env) => env.with({ cache }))
    }
    const env = newRun(fiber.context, maxWaitMillis(maxWait), cache ?? new Cache(), fiber)
    const run = env.run
    return Effect.callback<unknown, unknown>((resume) => {
      let onEnded: (exit: AnyExit) => void = resume
      let result: AnyExit | undefined
      let interrupted = false
      let rootDone = false
      const childDone = (_: Strand, failed: boolean, value: unknown): void => {
        rootDone = true
        if (interrupted) run.interruptLingering()
        run.end(() => onEnded((result = toExit(failed, value))))
      }
      const root = new Strand(env, { childDone }, 0, query)
      run.enter(() => root.start())
      return Effect.callback<void>((ended) => {
        if (result !== undefined) return ended(Effect.void)
        onEnded = (exit) => ended(defectsOf(exit))
        interrupted = true
        run.enter(() => (rootDone ? run.interruptLingering() : root.interrupt()))
      })
    })
  })
