/** The settings of a property: those of its aspects, then the environment's, then those of vitest's config. */
import { Predicate } from "effect"
import { inject } from "vitest"
import type { PropertySettings } from "../internal/settings.ts"
import { show } from "../internal/site.ts"

const names = ["seed", "samples", "size", "shrinks"] as const
type Name = (typeof names)[number]

const variableOf = (name: Name): string => `SYCORAX_${name.toUpperCase()}`

/** The seeds 7 and "7" give different values, so the text of a number has to mean that number. */
const parse = (text: string): string | number => (String(Number(text)) === text ? Number(text) : text)

const faultOf = (name: Name, value: unknown): string | undefined => {
  if (name === "seed") return typeof value === "string" || typeof value === "number" ? undefined : "text or a number"
  const least = name === "samples" ? 1 : 0
  return Number.isSafeInteger(value) && (value as number) >= least ? undefined : `a whole number from ${least} up`
}

const checked = (read: (name: Name) => unknown, label: (name: Name) => string): PropertySettings =>
  Object.fromEntries(
    names.flatMap((name) => {
      const value = read(name)
      if (value === undefined) return []
      const expected = faultOf(name, value)
      if (expected === undefined) return [[name, value]]
      throw new RangeError(`${label(name)} must be ${expected}, but it is ${show(value)}.`)
    })
  )

const provided = (): unknown => {
  try {
    // Adding the key to vitest's `ProvidedContext` would make type errors of the keys that a user has not added.
    return inject("sycorax" as never)
  } catch {
    // `Spec.execute` also runs outside vitest, where there is no config.
    return undefined
  }
}

const fromConfig = (): PropertySettings => {
  const config = provided() ?? {}
  const place = `in "provide.sycorax" of vitest's config`
  if (!Predicate.isObject(config)) throw new RangeError(`Expected an object ${place}, but it is ${show(config)}.`)
  const unknown = Object.keys(config).find((key) => !names.includes(key as Name))
  if (unknown !== undefined)
    throw new RangeError(`There is no setting "${unknown}" ${place}. The settings are ${names.join(", ")}.`)
  return checked(
    (name) => (typeof config[name] === "string" ? parse(config[name]) : config[name]),
    (name) => `"${name}" ${place}`
  )
}

/** An empty variable is unset, as that is what CI makes of an input that was left out. */
const fromEnvironment = (): PropertySettings =>
  checked((name) => {
    const text = process.env[variableOf(name)]?.trim()
    return text ? parse(text) : undefined
  }, variableOf)

/** It throws a `RangeError` for a bad value, even one that another would have replaced. */
export const withDefaults = (own: PropertySettings): PropertySettings => ({
  ...fromConfig(),
  ...fromEnvironment(),
  ...checked(
    (name) => own[name],
    (name) => `"${name}"`
  )
})

const forShell = (text: string): string => (/^[\w.-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`)

/** The variables that give another run these settings. */
export const asVariables = (settings: PropertySettings): string =>
  names
    .filter((name) => settings[name] !== undefined)
    .map((name) => `${variableOf(name)}=${forShell(String(settings[name]))}`)
    .join(" ")
