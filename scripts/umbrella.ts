/**
 * Fills the root package, `sycorax`, which is what a git URL installs. It holds a copy of each built package in which
 * `@sycorax/name` is spelt `sycorax/name`, so the copies reach one another through the root's own exports, and the
 * command generates imports that resolve. It also checks that the root's manifest is the sum of theirs.
 */
import { cpSync, globSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs"
import { join } from "node:path"
import { isDeepStrictEqual } from "node:util"

type Ranges = Readonly<Record<string, string>>

interface Manifest {
  readonly name: string
  readonly files: ReadonlyArray<string>
  readonly exports: Readonly<Record<string, string | { readonly default: string }>>
  readonly dependencies?: Ranges
  readonly peerDependencies?: Ranges
}

const root = join(import.meta.dirname, "..")
const manifestIn = (folder: string): Manifest => JSON.parse(readFileSync(join(root, folder, "package.json"), "utf8"))
const packages = readdirSync(join(root, "packages")).map((folder) => ({ folder, ...manifestIn(`packages/${folder}`) }))

const specifiers = new Map<string, string>()
const exports: Record<string, string> = { "./package.json": "./package.json" }
for (const { folder, name, exports: own } of packages) {
  for (const [subpath, target] of Object.entries(own)) {
    const isManifest = subpath === "./package.json"
    const path = isManifest ? "package.json" : folder + subpath.slice(1)
    specifiers.set(name + subpath.slice(1), `sycorax/${path}`)
    if (!isManifest)
      exports[`./${path}`] = `./dist/${folder}${(typeof target === "string" ? target : target.default).slice(1)}`
  }
}

const fromOutside = (key: "dependencies" | "peerDependencies"): Ranges =>
  Object.fromEntries(
    packages.flatMap((manifest) => Object.entries(manifest[key] ?? {})).filter(([name]) => !specifiers.has(name))
  )

const expected = {
  exports,
  dependencies: fromOutside("dependencies"),
  peerDependencies: fromOutside("peerDependencies")
}
for (const [key, value] of Object.entries(expected)) {
  if (isDeepStrictEqual(manifestIn(".")[key as keyof Manifest], value)) continue
  throw new Error(`To match the packages, "${key}" in package.json must be ${JSON.stringify(value, null, 2)}`)
}

rmSync(join(root, "dist"), { recursive: true, force: true })
for (const { folder, files } of packages) {
  for (const part of files)
    cpSync(join(root, "packages", folder, part), join(root, "dist", folder, part), { recursive: true })
}
for (const file of globSync("dist/**/*.{js,ts}", { cwd: root })) {
  const text = readFileSync(join(root, file), "utf8")
  const renamed = text.replaceAll(/(?<=")@sycorax\/[\w./-]+(?=")/g, (name) => specifiers.get(name) ?? name)
  if (renamed !== text) writeFileSync(join(root, file), renamed)
}
