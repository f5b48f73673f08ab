import { when } from "../Spec.ts"
import type { TestAspect } from "./core.ts"

/** Ignores the test unless this variable of the real environment has this value, or one that the predicate picks. */
export const ifEnv = (name: string, wanted: string | ((value: string) => boolean)): TestAspect => {
  const value = process.env[name]
  return when(value !== undefined && (typeof wanted === "string" ? value === wanted : wanted(value)))
}

/** Ignores the test unless this variable of the real environment is set and not empty. */
export const ifEnvSet = (name: string): TestAspect => ifEnv(name, (value) => value !== "")

/** Ignores the test except on these values of `process.platform`, such as `"linux"`, `"darwin"` and `"win32"`. */
export const ifPlatform = (...platforms: ReadonlyArray<string>): TestAspect =>
  when(platforms.includes(process.platform))

/** Ignores the test unless the predicate picks Node's version. */
export const ifNodeVersion = (wanted: (major: number, minor: number, patch: number) => boolean): TestAspect => {
  const [major, minor, patch] = process.versions.node.split(".").map(Number)
  return when(wanted(major, minor, patch))
}
