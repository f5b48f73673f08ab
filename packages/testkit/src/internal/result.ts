/** What a test gives back. A test that gives work that is still to do has forgotten to check it. */
import { Cause, Effect, Exit, Predicate } from "effect"
import { isAssertion } from "../assertions/core.ts"
import { errorAt, type Site } from "./site.ts"
import type { Erased } from "./tree.ts"

const unchecked = (result: unknown): string | undefined => {
  if (result === false) return "false"
  if (isAssertion(result)) return "an assertion that was never checked"
  // An Exit, an Option or an error is a finished value, though it can be yielded.
  const isFinished =
    Exit.isExit(result) || result instanceof Error || (result as { _tag?: unknown } | null)?._tag !== undefined
  return Effect.isEffect(result) && !isFinished ? "an Effect that was never run" : undefined
}

export const checkResult = (result: unknown, site: Site): Effect.Effect<void> => {
  const fail = (found: string, cause?: unknown): Effect.Effect<never> =>
    Effect.die(errorAt(site, "AssertionError", `The test gave ${found}.`, { cause }))
  if (result instanceof Promise) {
    return Effect.flatMap(
      Effect.promise(() => result),
      (value) => checkResult(value, site)
    )
  }
  if (Exit.isExit(result) && Exit.isFailure(result)) {
    return fail("a failure that was never run or checked", Cause.squash(result.cause))
  }
  const found = unchecked(result)
  return found === undefined ? Effect.void : fail(found)
}

/** An error that a generator returns is a failure without its `yield*`, unless an Effect gave it, as `flip` does. */
const runGenerator = (generator: Generator<Erased, unknown, unknown>): Erased =>
  Effect.gen(function* () {
    const given = new Set<unknown>()
    let step = generator.next()
    while (!step.done) {
      const value = yield* step.value
      if (value instanceof Error) given.add(value)
      step = generator.next(value)
    }
    const { value } = step
    return value instanceof Error && !given.has(value) ? Exit.fail(value) : value
  })

export type Body = () => Erased | Generator<Erased, unknown, never>

export const call = (body: Body): Erased =>
  Effect.suspend(() => {
    const made = body()
    if (Effect.isEffect(made)) return made
    if (Predicate.hasProperty(made, Symbol.iterator)) return runGenerator(made as Generator<Erased, unknown, unknown>)
    throw new TypeError("A test's function must be a generator or give an Effect. For a Promise, use Effect.promise.")
  })
