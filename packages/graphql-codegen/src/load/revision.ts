/** Files as they were in a git revision. The repository's index and working tree are left alone. */
import { spawnSync } from "node:child_process"
import { existsSync, mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync } from "node:fs"
import { tmpdir } from "node:os"
import { isAbsolute, join, relative, resolve, sep } from "node:path"
import { graphqlFile, moduleFile, splitExport } from "./files.ts"
import { LoadError, locate } from "./loaded.ts"

export const isRevision = (input: string): boolean => input.startsWith("git:") && !existsSync(input)

interface GitOptions {
  readonly cwd?: string
  readonly env?: NodeJS.ProcessEnv
  readonly input?: string
}

const git = (args: ReadonlyArray<string>, options: GitOptions = {}): string => {
  const { error, status, stdout, stderr } = spawnSync("git", args, { ...options, encoding: "utf8", maxBuffer: 2 ** 30 })
  if (error !== undefined) throw new Error(`git could not be run. ${error.message}`)
  if (status !== 0) throw new Error(stderr.trim())
  return stdout
}

const treeOf = (revision: string): string => {
  try {
    return git(["rev-parse", "--verify", "--end-of-options", `${revision}^{tree}`]).trim()
  } catch {
    throw new Error(`There is no revision "${revision}". A shallow clone, as in CI, must fetch it first.`)
  }
}

/** A module of the past runs with the packages that are installed now. */
const linkPackages = (root: string, copy: string, paths: ReadonlyArray<string>): void => {
  const manifests = paths.filter((path) => /(^|\/)package\.json$/.test(path))
  for (const folder of new Set([".", ...manifests.map((path) => join(path, ".."))])) {
    const [packages, link] = [root, copy].map((base) => join(base, folder, "node_modules"))
    if (existsSync(packages) && !existsSync(link)) symlinkSync(packages, link, "junction")
  }
}

/** Copies what `path` may need into `scratch`, and gives its place there. */
const checkOut = (revision: string, path: string, scratch: string): string => {
  const root = realpathSync(git(["rev-parse", "--show-toplevel"]).trimEnd())
  const inside = relative(root, resolve(realpathSync("."), path))
  if (inside.split(sep)[0] === ".." || isAbsolute(inside)) throw new Error("The path is outside the repository.")
  const copy = join(scratch, "tree")
  const options = { cwd: root, env: { ...process.env, GIT_INDEX_FILE: join(scratch, "index") } }
  mkdirSync(copy)
  git(["read-tree", "--no-sparse-checkout", treeOf(revision)], options)
  const isModule = moduleFile.test(splitExport(path).path)
  const isNeeded = (file: string): boolean =>
    join(file) === inside || graphqlFile.test(file) || file.endsWith(".json") || (isModule && moduleFile.test(file))
  const paths = git(["ls-files", "-z"], options).split("\0").filter(isNeeded)
  git(["checkout-index", "-z", "--stdin", `--prefix=${copy}/`], { ...options, input: paths.join("\0") })
  if (isModule) linkPackages(root, copy, paths)
  return join(copy, inside)
}

/** Loads `git:<revision>:<path>`. Messages name a file by that revision and its path in the repository. */
export const inRevision = async <A extends { readonly warnings: ReadonlyArray<string> }>(
  input: string,
  load: (path: string) => Promise<A>
): Promise<A> => {
  const [, revision, path] = /^git:([^:]+):(.+)$/.exec(input) ?? []
  if (path === undefined) throw new LoadError(`${input}: Write a revision and a path, as in git:main:schema.graphql.`)
  const scratch = realpathSync(mkdtempSync(join(tmpdir(), "sycorax-")))
  const copies = [scratch, relative(".", scratch)]
    .map((base) => join(base, "tree") + sep)
    .toSorted((a, b) => b.length - a.length)
  const reword = (text: string): string => copies.reduce((all, copy) => all.replaceAll(copy, `git:${revision}:`), text)
  try {
    const loaded = await load(checkOut(revision, path, scratch))
    return { ...loaded, warnings: loaded.warnings.map(reword) }
  } catch (error) {
    throw new LoadError(reword(error instanceof LoadError ? error.message : locate(error, input)))
  } finally {
    rmSync(scratch, { recursive: true, force: true })
  }
}
