/** The files that an argument names: itself, those of a folder, or the matches of a glob. */
import { Source } from "graphql"
import { existsSync, readFileSync, statSync } from "node:fs"
import { join } from "node:path"
import { glob, isDynamicPattern } from "tinyglobby"
import { decode } from "./decode.ts"
import { LoadError } from "./loaded.ts"

export const moduleFile: RegExp = /\.[cm]?[jt]sx?$/i
export const graphqlFile: RegExp = /\.(graphqls?|gql)$/i

const search = { caseSensitiveMatch: false, expandDirectories: false, ignore: ["**/node_modules/**"] }

/** Sorted, since the order of a listing differs between machines. */
export const filesOf = async (input: string): Promise<Array<string>> => {
  if (existsSync(input)) {
    if (!statSync(input).isDirectory()) return [input]
    const found = await glob("**/*.{graphql,graphqls,gql}", { ...search, cwd: input })
    if (found.length === 0) throw new LoadError(`${input}: The folder has no .graphql, .graphqls or .gql file.`)
    return found.toSorted().map((file) => join(input, file))
  }
  if (!isDynamicPattern(input)) throw new LoadError(`${input}: There is no such file or folder.`)
  const pattern = process.platform === "win32" ? input.replaceAll("\\", "/") : input
  const found = await glob(pattern, { ...search, ignore: input.includes("node_modules") ? [] : search.ignore })
  if (found.length === 0) throw new LoadError(`${input}: No file matches the pattern.`)
  return found.toSorted()
}

/** Splits `api.ts#name`. */
export const splitExport = (input: string): { readonly path: string; readonly exportName: string | undefined } => {
  const [, path = input, exportName] = /^(.+\.[cm]?[jt]sx?)#([\w$]+)$/i.exec(input) ?? []
  return { path, exportName }
}

export const readSource = (file: string): Source => new Source(decode(readFileSync(file), file), file)
