/** Failures point at the user's line, which is noted when a test or an assertion is built. */
import { Cause, Context, Formatter } from "effect"

/** A place in the user's code. Its stack is formatted only if it is read. */
export interface Site {
  readonly stack?: string | undefined
}

/** The place that called `callee`. */
export const siteOf = (callee: (...args: never) => unknown): Site => {
  const site = {}
  Error.captureStackTrace(site, callee)
  return site
}

const framesOf = ({ stack = "" }: Site): string =>
  stack
    .split("\n")
    .filter((line) => /^\s+at .*(?::\d+|\))$/.test(line))
    .join("\n")

/** What a reporter shows a difference of. */
export interface Difference {
  readonly actual: unknown
  readonly expected: unknown
}

/** An error whose stack is that of the site. */
export const errorAt = (
  site: Site,
  name: string,
  message: string,
  more?: Partial<Difference> & ErrorOptions
): Error => {
  const { cause, ...difference } = more ?? {}
  const error = Object.assign(new Error(message, cause === undefined ? {} : { cause }), difference)
  Object.defineProperty(error, "name", { value: name, configurable: true, writable: true })
  error.stack = `${name}: ${message}\n${framesOf(site)}`
  return error
}

const longestValue = 500

/** A value for a message. */
export const show = (value: unknown): string => {
  const text = Formatter.format(value)
  return text.length > longestValue ? `${text.slice(0, longestValue)}…` : text
}

/** The errors that this file has made for a reporter, whose messages already show their fields. */
const reported = new WeakSet<Error>()

const deepestCause = 10

/** The fields of a failed comparison, such as `expect` throws, are for the reporter's diff. */
const isComparison = (error: Error): boolean => !("_tag" in error) && "actual" in error && "expected" in error

/** What an error holds besides its name, its message and the error that caused it. Empty if there is nothing. */
const fieldsOf = (error: Error, depth: number): string => {
  if (reported.has(error) || isComparison(error)) return ""
  const { cause, errors } = error as Partial<AggregateError>
  const all = { ...error, ...(errors && { errors }), ...(cause !== undefined && { cause }) }
  const fields = Object.entries(all)
    .filter(([key]) => !["_tag", "name", "message", "stack"].includes(key))
    .filter(([key]) => key !== "cause" || depth > 0 || !(cause instanceof Error))
    .map(([key, value]) => `${show(key)}:${showField(value, depth + 1)}`)
  return fields.length === 0 ? "" : `{${fields.join(",")}}`
}

/** `show` gives only the name and the message of an error. */
const showField = (value: unknown, depth: number): string => {
  if (depth > 3) return show(value)
  if (Array.isArray(value) && value.some((item) => item instanceof Error))
    return `[${value.map((item) => showField(item, depth + 1)).join(",")}]`
  if (!(value instanceof Error)) return show(value)
  return `${value.name}(${[value.message && show(value.message), fieldsOf(value, depth)].filter(Boolean).join(", ")})`
}

/** The `Effect.fn` calls and spans that a failure came through, innermost first, as lines of a stack. */
const callsOf = (reason: Cause.Reason<unknown>): ReadonlyArray<string> => {
  const lines: Array<string> = []
  let frame = Context.getOrUndefined(Cause.reasonAnnotations(reason), Cause.StackTrace)
  for (; frame !== undefined && lines.length < 20; frame = frame.parent) {
    const line = frame.stack()?.trim().split("\n")[0]
    const place = line && (/\((.*)\)$/.exec(line)?.[1] ?? line.replace(/^at /, ""))
    // A reader of stacks takes the first parenthesis for the start of the place.
    const name = frame.name.replaceAll("(", "[").replaceAll(")", "]")
    lines.push(`    at ${name} (${place || "<anonymous>"})`)
  }
  return lines
}

/** The error itself if it already says everything, and otherwise a copy. */
const toError = (value: unknown, site: Site, calls: ReadonlyArray<string>, depth = 0): Error => {
  const error = value instanceof Error ? value : errorAt(site, "Error", `The test failed with ${show(value)}.`)
  const [frames, fields] = [framesOf(error), fieldsOf(error, 0)]
  const inner = error.cause instanceof Error ? error.cause : undefined
  const cause = inner && depth < deepestCause ? toError(inner, {}, [], depth + 1) : undefined
  const added = calls.filter((line) => !frames.includes(line))
  if (frames !== "" && fields === "" && cause === inner && added.length === 0) return error
  const stack = [frames || framesOf(site), ...added].join("\n")
  const message = [error.message, fields].filter(Boolean).join("\n")
  const copy = errorAt({ stack }, error.name, message, { cause: inner ? cause : error.cause })
  for (const [key, field] of Object.entries(error)) if (!(key in copy) && key !== "cause") Reflect.set(copy, key, field)
  reported.add(copy)
  return copy
}

/**
 * A cause as errors for a reporter, with their fields and the `Effect.fn` calls that they came through. Those without a
 * stack of their own get the site's.
 */
export const errorsOf = (cause: Cause.Cause<unknown>, site: Site): ReadonlyArray<Error> => {
  const errors = new Map<unknown, Error>()
  for (const reason of cause.reasons) {
    if (Cause.isInterruptReason(reason)) continue
    const value = Cause.isFailReason(reason) ? reason.error : reason.defect
    if (!errors.has(value)) errors.set(value, toError(value, site, callsOf(reason)))
  }
  return errors.size === 0 ? [errorAt(site, "Interrupted", "The test was interrupted.")] : [...errors.values()]
}
