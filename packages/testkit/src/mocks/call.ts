/** One expected call: what fits it, and what it answers. */
import { type Context, Effect, Sink, Stream } from "effect"
import { type Assertion, checkAt, firstMismatch, isAssertion, type Mismatch, mismatch } from "../assertions/core.ts"
import { areEqual, firstDifference } from "../assertions/equality.ts"
import { equalTo } from "../assertions/values.ts"
import { markUsed } from "../internal/ledger.ts"
import { show, type Site } from "../internal/site.ts"

/** The key of any service. */
export type Key = Context.Key<unknown, unknown>

/** The arguments of a call. */
export type Args = ReadonlyArray<unknown>

/** What a member gives. Types are gone at run time, so the expectation has to say. */
export type Kind = "effect" | "stream" | "sink" | "plain"

/** What the user says of a call, with its types erased. */
export interface Options {
  readonly args?: Args | Assertion<never> | undefined
  readonly value?: unknown
  readonly values?: Iterable<unknown> | undefined
  readonly input?: Iterable<unknown> | Assertion<never> | undefined
  readonly error?: unknown
  readonly answer?: ((...args: never) => unknown) | undefined
}

/** An expected call of a method, or use of a property. */
export interface Call {
  readonly key: Key
  readonly member: string
  readonly kind: Kind
  /** Undefined for a property. */
  readonly args: Args | Assertion<unknown> | undefined
  /** Undefined if no result was given. */
  readonly answer: ((...args: Args) => unknown) | undefined
  /** What a Sink must be fed, if that was said. */
  readonly input: Assertion<unknown> | undefined
  readonly text: string
  readonly site: Site
}

const showArgument = (value: unknown): string => (isAssertion(value) ? `<${value.description}>` : show(value))

/** A call as it would be written. */
export const showCall = (key: Key, member: string, args: Call["args"]): string => {
  if (args === undefined) return `${key.key}.${member}`
  return `${key.key}.${member}(${Array.isArray(args) ? args.map(showArgument).join(", ") : `...${showArgument(args)}`})`
}

const answerOf = (kind: Kind, options: Options): Call["answer"] => {
  const { answer, error, value, values } = options
  if (answer !== undefined) return answer as Call["answer"]
  const fails = "error" in options
  if (!fails && !("value" in options) && values === undefined) return undefined
  if (kind === "effect") return () => (fails ? Effect.fail(error) : Effect.succeed(value))
  if (kind === "sink")
    return () => Sink.mapEffect(Sink.drain, () => (fails ? Effect.fail(error) : Effect.succeed(value)))
  if (kind === "stream") {
    const items = Stream.fromIterable([...(values ?? [])])
    return () => (fails ? Stream.concat(items, Stream.fail(error)) : items)
  }
  return () => {
    if (fails) throw error
    return value
  }
}

/** Its assertions count as used, since a call may be optional. */
export const makeCall = (site: Site, kind: Kind, key: Key, member: string, options: Options = {}): Call => {
  const args = options.args as Call["args"]
  const fed = options.input
  const input = (
    fed === undefined || isAssertion(fed) ? fed : equalTo([...(fed as Iterable<unknown>)])
  ) as Call["input"]
  for (const part of [args, input].flat()) if (isAssertion(part)) markUsed(part)
  return { key, member, kind, args, input, answer: answerOf(kind, options), text: showCall(key, member, args), site }
}

/** Whether two calls are for one member of one service. */
export const isSameMember = (a: Pick<Call, "key" | "member">, b: Pick<Call, "key" | "member">): boolean =>
  a.member === b.member && a.key.key === b.key.key

/** True only if whatever fits one fits the other. */
export const areAlike = (a: Call, b: Call): boolean => {
  if (!isSameMember(a, b)) return false
  const [left, right] = [a.args, b.args]
  if (!Array.isArray(left) || !Array.isArray(right)) return left === right
  const same = (x: unknown, y: unknown): boolean => (isAssertion(x) || isAssertion(y) ? x === y : areEqual(x, y))
  return left.length === right.length && left.every((part, at) => same(part, right[at]))
}

const checkArgument = (path: string, actual: unknown, expected: unknown): Effect.Effect<Mismatch | undefined> => {
  if (isAssertion(expected)) return checkAt(path, actual, expected as Assertion<unknown>)
  if (areEqual(actual, expected)) return Effect.undefined
  const found = firstDifference(actual, expected)
  return Effect.succeed({ ...found, path: path + found.path, difference: { actual, expected } })
}

/** Why these arguments do not fit, if they do not. One that is left out is the same as `undefined`. */
export const checkArguments = ({ args }: Call, actual: Args): Effect.Effect<Mismatch | undefined> => {
  if (args === undefined) return Effect.undefined
  const check = (): Effect.Effect<Mismatch | undefined> =>
    "check" in args
      ? args.check(actual)
      : firstMismatch(
          Array.from({ length: Math.max(args.length, actual.length) }, (_, at) =>
            checkArgument(`[${at}]`, actual[at], args[at])
          )
        )
  // An assertion may have been written for another call of the member, whose arguments have another shape.
  return Effect.catchDefect(Effect.suspend(check), (defect) =>
    Effect.succeed(mismatch(actual, `be checked without an error (${show(defect)})`))
  )
}
