/** The files that the build leaves for the browser. Each is kept gzipped, as `<name>.gz`, since it is sent that way. */
import { readdir, readFile } from "node:fs/promises"
import { join } from "node:path"
import { fileURLToPath } from "node:url"

export interface Bundle {
  readonly script: string
  readonly stylesheet: string
  /** Gzipped contents by name. A request only ever looks a name up here, so it cannot reach the file system. */
  readonly files: ReadonlyMap<string, Uint8Array>
}

/** Gives `undefined` until there is a build. */
export type Load = () => Promise<Bundle | undefined>

const read = async (folder: string): Promise<Bundle | undefined> => {
  const stored = await readdir(folder).catch((error: NodeJS.ErrnoException) => {
    if (error.code === "ENOENT") return []
    throw error
  })
  const names = stored.filter((name) => name.endsWith(".gz")).map((name) => name.slice(0, -".gz".length))
  const script = names.find((name) => /^graphiql-.+\.js$/.test(name))
  const stylesheet = names.find((name) => name.endsWith(".css"))
  if (script === undefined || stylesheet === undefined) return undefined
  const files = await Promise.all(
    names.map(async (name) => [name, await readFile(join(folder, `${name}.gz`))] as const)
  )
  return { script, stylesheet, files: new Map(files) }
}

/** Reads the folder on first use and keeps what it finds. While there is no build, each use looks again. */
export const fromFolder = (folder: string): Load => {
  let bundle: Bundle | undefined
  return async () => (bundle ??= await read(folder))
}

// The same folder from `src/internal` and from `dist/internal`.
export const built: Load = fromFolder(fileURLToPath(new URL("../../dist/assets", import.meta.url)))
