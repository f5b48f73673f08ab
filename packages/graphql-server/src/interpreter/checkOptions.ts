import type { InterpreterOptions } from "./Interpreter.ts"
import { defaultLimits } from "./limits.ts"

const options: Record<keyof InterpreterOptions, true> = {
  wrappers: true,
  limits: true,
  maxWait: true,
  documentCacheSize: true,
  mapError: true,
  unmask: true,
  contextValue: true,
  rootValue: true
}

const checkNames = (kind: string, given: object, known: object): void => {
  const unknown = Object.keys(given).find((name) => !Object.hasOwn(known, name))
  if (unknown === undefined) return
  throw new TypeError(`An interpreter has no ${kind} "${unknown}". It has ${Object.keys(known).join(", ")}.`)
}

/** A misspelt option would leave a server running without its guards, so it is an error even with no type checker. */
export const checkOptions = (given: InterpreterOptions<unknown>): void => {
  checkNames("option", given, options)
  checkNames("limit", given.limits ?? {}, defaultLimits)
  const position = given.wrappers?.findIndex((wrapper) => typeof wrapper !== "object" || wrapper === null) ?? -1
  if (position >= 0) throw new TypeError(`wrappers[${position}] is no wrapper. If it is a function, call it.`)
}
