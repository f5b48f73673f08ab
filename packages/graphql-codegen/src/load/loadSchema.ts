/** Tells what kind of input a `<schema>` argument is, and loads it. */
import { filesOf, moduleFile, readSource, splitExport } from "./files.ts"
import { noteInput } from "./inputsRead.ts"
import { fromIntrospection, parseJson } from "./introspection.ts"
import { type Loaded, LoadError, locate } from "./loaded.ts"
import { sourcesOfModule } from "./module.ts"
import { inRevision, isRevision } from "./revision.ts"
import { fromSdl } from "./sdl.ts"
import { fromUrl } from "./url.ts"

export interface Input extends Loaded {
  /** The files that were read. */
  readonly files: ReadonlyArray<string>
}

export const isUrl = (input: string): boolean => /^https?:\/\//i.test(input)

const fromFiles = async (input: string, scalars: ReadonlyArray<string>): Promise<Input> => {
  const { path, exportName } = splitExport(input)
  const files = await filesOf(path)
  if (files.length === 1 && moduleFile.test(path)) {
    return { ...fromSdl(await sourcesOfModule(files[0], exportName), path, scalars), files }
  }
  const sources = files.map(readSource)
  const [{ body, name }] = sources
  const isJson = files.length === 1 && (/\.json$/i.test(name) || /^\s*\{\s*"/.test(body))
  return { ...(isJson ? fromIntrospection(parseJson(body, name), name) : fromSdl(sources, input, scalars)), files }
}

/**
 * Loads SDL files, introspection JSON, a module, one of these in a git revision, or a URL. SDL need not declare
 * `scalars`. It rejects with a `LoadError`.
 */
export const loadSchema = async (
  input: string,
  headers: ReadonlyArray<string> = [],
  scalars: ReadonlyArray<string> = []
): Promise<Input> => {
  if (isUrl(input)) return { ...(await fromUrl(input, headers)), files: [] }
  if (isRevision(input)) return { ...(await inRevision(input, (path) => fromFiles(path, scalars))), files: [] }
  try {
    await noteInput(splitExport(input).path)
    return await fromFiles(input, scalars)
  } catch (error) {
    throw error instanceof LoadError ? error : new LoadError(locate(error, input))
  }
}
