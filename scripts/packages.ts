// Packs each package and the root, and has publint and "Are the types wrong?" look at the tarballs.
import { spawnSync } from "node:child_process"
import { mkdtempSync, readdirSync, rmSync } from "node:fs"
import { tmpdir } from "node:os"
import { join } from "node:path"

const cwd = join(import.meta.dirname, "..")
const folder = mkdtempSync(join(tmpdir(), "sycorax-packages-"))

/** Shows what a command printed only if it fails. */
const run = (command: string, ...args: Array<string>): void => {
  const { status, stdout, stderr, error } = spawnSync(command, args, { cwd, encoding: "utf8" })
  if (status !== 0) throw new Error(`${command} ${args.join(" ")} failed.\n${stdout}${stderr}`, { cause: error })
}

try {
  const pack = ["pack", "--ignore-scripts", "--pack-destination", folder]
  run("npm", ...pack, "--workspace", "packages", "--include-workspace-root")
  for (const name of readdirSync(folder)) {
    run("publint", "run", "--strict", join(folder, name))
    run("attw", join(folder, name), "--profile", "esm-only", "--no-definitely-typed", "--format", "ascii")
    console.log(`${name} is sound.`)
  }
} finally {
  rmSync(folder, { recursive: true })
}
