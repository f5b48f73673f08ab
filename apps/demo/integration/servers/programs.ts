import { accessSync, constants } from "node:fs"
import { delimiter, join } from "node:path"

const isExecutable = (file: string): boolean => {
  try {
    accessSync(file, constants.X_OK)
    return true
  } catch {
    return false
  }
}

/** The full path of a program on PATH or in one of the further directories. */
export const findProgram = (name: string, further: ReadonlyArray<string> = []): string | undefined =>
  [...(process.env.PATH ?? "").split(delimiter).filter(Boolean), ...further]
    .map((directory) => join(directory, name))
    .find(isExecutable)

/** A test that lacks its program fails; it is never skipped. */
export const requireProgram = (name: string, debianPackage: string, further?: ReadonlyArray<string>): string => {
  const program = findProgram(name, further)
  if (program !== undefined) return program
  throw new Error(`This test needs "${name}", which is not on PATH. On Debian, install the package "${debianPackage}".`)
}
