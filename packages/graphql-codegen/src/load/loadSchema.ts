/** Tells what kind of input a `<schema>` argument is, and loads it. */
import { Source } from "graphql"
import { existsSync, readFileSync, statSync } from "node:fs"
import { join } from "node:path"
import { glob, isDynamicPattern } from "tinyglobby"
import { decode } from "./decode.ts"
import { fromIntrospection, parseJson } from "./introspection.ts"
import { type Loaded, LoadError, locate } from "./loaded.ts"
import { fromModule } from "./module.ts"
import { fromSdl } from "./sdl.ts"
import { fromUrl } from "./url.ts"

export interface Input extends Loaded {
  /** The files that were read. */
  readonly files: ReadonlyArray<string>
}

const moduleFile = /\.[cm]?[jt]sx?$/i
const search = { caseSensitiveMatch: false, expandDirectories: false, ignore: ["**/node_modules/**"] }

/** Sorted, since the order of a listing differs between machines. */
const filesOf = async (input: string): Promise<Array<string>> => {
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

const fromFiles = async (input: string): Promise<Input> => {
  const [, path = input, exportName] = /^(.+\.[cm]?[jt]sx?)#([\w$]+)$/i.exec(input) ?? []
  const files = await filesOf(path)
  if (files.length === 1 && moduleFile.test(path)) return { ...(await fromModule(files[0], exportName)), files }
  const sources = files.map((file) => new Source(decode(readFileSync(file), file), file))
  const [{ body, name }] = sources
  const isJson = files.length === 1 && (/\.json$/i.test(name) || /^\s*\{\s*"/.test(body))
  return { ...(isJson ? fromIntrospection(parseJson(body, name), name) : fromSdl(sources, input)), files }
}

/** Loads SDL files, introspection JSON, a URL or a module. It rejects with a `LoadError`. */
export const loadSchema = async (input: string, headers: ReadonlyArray<string> = []): Promise<Input> => {
  if (/^https?:\/\//i.test(input)) return { ...(await fromUrl(input, headers)), files: [] }
  try {
    return await fromFiles(input)
  } catch (error) {
    throw error instanceof LoadError ? error : new LoadError(locate(error, input))
  }
}
