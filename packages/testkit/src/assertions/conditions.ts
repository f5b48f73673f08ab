/** Assertions that are written as plain conditions and type guards. */
import { Effect, Predicate, Result } from "effect"
import { failTest } from "../internal/ledger.ts"
import { errorAt, show, siteOf } from "../internal/site.ts"
import { assertAt, mustRun } from "./assert.ts"
import { make } from "./core.ts"

/** A function's text is shown if it gives `false`. */
export type Condition = boolean | (() => boolean)

/** The text of a function, without what vitest makes of imported names. */
const textOf = (f: unknown): string =>
  String(f)
    .replaceAll(/\(0,\s*__vi\w+__\.([\w$]+)\)/g, "$1")
    .replaceAll(/__vi\w+__\./g, "")
    .replaceAll(/\s*\n\s*/g, " ")

const bodyOf = (f: unknown): string => textOf(f).replace(/^(?:\([^)]*\)|[\w$]+)\s*=>\s*/, "")

/** The parts of its argument that a function's text names, such as `book.pages`, each with its value. */
const readings = (holds: unknown, subject: unknown): ReadonlyArray<string> => {
  const name = /^\(?(\w+)\)?\s*=>/.exec(textOf(holds))?.[1]
  const paths = new RegExp(String.raw`(?<![\w$.])${name}(?![\w$])(?:\??\.[\w$]+|\[\d+\])*`, "g")
  const lines = Array.from(name === undefined ? [] : bodyOf(holds).matchAll(paths), ([path]) => {
    let [text, value] = [name, subject]
    for (const [step, field, index] of path.matchAll(/\??\.([\w$]+)|\[(\d+)\]/g)) {
      const whole: object = Object(value)
      const part = Result.try((): unknown => Reflect.get(whole, field ?? index))
      if (Predicate.isNullish(value) || Result.isFailure(part) || Predicate.isFunction(part.success)) break
      text += step
      value = part.success
    }
    return `${text} = ${show(value)}`
  })
  return lines.length === 0 ? [`the value = ${show(subject)}`] : [...new Set(lines)]
}

const faultOf = (args: ReadonlyArray<unknown>): string | undefined => {
  const [subject, holds] = args
  if (args.length === 0) return "assertTrue was given no condition."
  if (Predicate.isFunction(holds) && (holds.length > 0 || !["boolean", "function"].includes(typeof subject))) {
    const result: unknown = holds(subject)
    if (result === true) return undefined
    const sentence = `Expected \`${bodyOf(holds)}\` to be true, but it was ${show(result)}.`
    return [sentence, ...readings(holds, subject)].join("\n  ")
  }
  for (const [at, condition] of args.entries()) {
    const result: unknown = Predicate.isFunction(condition) ? condition() : condition
    if (result === true) continue
    const place = args.length === 1 ? "the condition" : `condition ${at + 1} of ${args.length}`
    const name = Predicate.isFunction(condition) ? `\`${bodyOf(condition)}\`` : place
    return `Expected ${name} to be true, but it was ${show(result)}.`
  }
  return undefined
}

/**
 * Fails the test unless each condition is exactly `true`. Given a value and a function of it, a failure shows the
 * function's text and the parts of the value that it names.
 */
export const assertTrue: {
  (...conditions: readonly [Condition, ...Array<Condition>]): Effect.Effect<void>
  <A>(actual: A, holds: (actual: A) => boolean): Effect.Effect<void>
} = (...args: ReadonlyArray<unknown>) => {
  const site = siteOf(assertTrue)
  return mustRun(
    site,
    Effect.suspend(() => {
      const fault = faultOf(args)
      return fault === undefined ? Effect.void : failTest(errorAt(site, "AssertionError", fault))
    })
  )
}

/** Fails the test unless the type guard holds, and gives the value with its narrower type. */
export const assertIs = <A, B extends A>(
  actual: A,
  guard: (actual: A) => actual is B,
  description = `satisfy \`${guard.name || bodyOf(guard)}\``
): Effect.Effect<B> => {
  const site = siteOf(assertIs)
  const check = Effect.suspend(() => assertAt(site, Effect.succeed(actual), make<A>(description, guard)))
  // The check fails unless the guard holds.
  return mustRun(site, Effect.as(check, actual as B))
}
