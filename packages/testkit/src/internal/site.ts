/** Failures point at the user's line, which is noted when a test or an assertion is built. */
import { Cause, Formatter } from "effect"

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

const toError = (value: unknown, site: Site): Error => {
  if (!(value instanceof Error)) return errorAt(site, "Error", `The test failed with ${show(value)}.`)
  // Tagged errors often have fields and no message.
  const { _tag, ...fields } = value as Error & { readonly _tag?: unknown }
  const isBare = value.message === ""
  if (!isBare && framesOf(value) !== "") return value
  return errorAt(framesOf(value) === "" ? site : value, value.name, isBare ? show(fields) : value.message, {
    cause: value.cause
  })
}

/** A cause as errors for a reporter. Those without a stack of their own get the site's. */
export const errorsOf = (cause: Cause.Cause<unknown>, site: Site): ReadonlyArray<Error> => {
  const values = cause.reasons.flatMap((reason) =>
    Cause.isInterruptReason(reason) ? [] : [Cause.isFailReason(reason) ? reason.error : reason.defect]
  )
  if (values.length === 0) return [errorAt(site, "Interrupted", "The test was interrupted.")]
  return [...new Set(values)].map((value) => toError(value, site))
}
