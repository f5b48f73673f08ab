import { spawnSync } from "node:child_process"
import { mkdirSync, rmSync, writeFileSync } from "node:fs"
import { join } from "node:path"

export const root = join(import.meta.dirname, "..")

/** An empty folder from which the workspace's packages can be imported. */
export const scratch = (name: string): string => {
  const folder = join(root, ".scratch", name)
  rmSync(folder, { recursive: true, force: true })
  mkdirSync(folder, { recursive: true })
  return folder
}

/** What the type checker says of the files, under the strict settings of the source; nothing if it is content. */
export const typeErrors = (folder: string, include: ReadonlyArray<string>, options = {}): string => {
  const compilerOptions = {
    declaration: false,
    declarationMap: false,
    noUnusedLocals: false,
    noUnusedParameters: false,
    ...options
  }
  writeFileSync(
    join(folder, "tsconfig.json"),
    JSON.stringify({ extends: join(root, "tsconfig.json"), compilerOptions, include })
  )
  const { status, stdout, stderr } = spawnSync(join(root, "node_modules/.bin/tsc"), ["-p", folder], {
    cwd: root,
    encoding: "utf8"
  })
  return status === 0 ? "" : `${stdout}${stderr}` || `tsc ended with ${status}`
}
