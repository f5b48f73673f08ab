// Installs Sycorax as docs/install.md says, in folders outside the checkout. It needs git and the registry.
import { spawnSync } from "node:child_process"
import { cpSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs"
import { tmpdir } from "node:os"
import { basename, join } from "node:path"
import { pathToFileURL } from "node:url"
import { afterAll, beforeAll, expect, it } from "vitest"

const root = join(import.meta.dirname, "..")
const outside = mkdtempSync(join(tmpdir(), "sycorax-install-"))
const minutes = 60_000
const tools = ["effect@4", "typescript@7", "vitest@5", "@types/node@24"]

const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^(VITEST|NODE_ENV|FORCE_COLOR)/.test(name))
)
const attempt = (cwd: string, command: string, ...args: Array<string>) =>
  spawnSync(command, args, { cwd, env, encoding: "utf8", timeout: 8 * minutes })

const run = (cwd: string, command: string, ...args: Array<string>) => {
  const { status, stdout, stderr } = attempt(cwd, command, ...args)
  expect(status, `${command} ${args.join(" ")}\n${stdout}${stderr}`).toBe(0)
  return stdout
}

const install = (name: string, packages: Array<string>) => {
  const folder = join(outside, name)
  mkdirSync(folder)
  writeFileSync(join(folder, "package.json"), JSON.stringify({ private: true, type: "module" }))
  run(folder, "npm", "install", "--no-audit", "--no-fund", ...packages)
  return folder
}

const tarball = (name: string) =>
  join(
    outside,
    readdirSync(outside).find((file) => file.startsWith(`sycorax-${name}-`))
  )

const exercise = (folder: string, prefix: string) => {
  const bin = (name: string) => join(folder, "node_modules/.bin", name)
  for (const file of readdirSync(join(import.meta.dirname, "project"))) {
    const source = readFileSync(join(import.meta.dirname, "project", file), "utf8")
    writeFileSync(join(folder, file), source.replaceAll("@sycorax/", prefix))
  }
  writeFileSync(
    join(folder, "tsconfig.json"),
    /```json\n(.*?)```/s.exec(readFileSync(join(root, "docs/install.md"), "utf8"))[1]
  )

  expect(run(folder, bin("sycorax"), "--version")).toMatch(/\d+\.\d+\.\d+/)
  run(folder, bin("sycorax"), "client", "api.ts", "client.ts")
  run(folder, bin("sycorax"), "server", "api.ts", "server.ts")
  // With declarations, every inferred type must be one that the project can name.
  run(folder, bin("tsc"), "--declaration")
  run(folder, process.execPath, "server.ts")
  expect(JSON.parse(run(folder, process.execPath, "main.ts"))).toEqual({
    homes: ["Port 1", "Port 2", "Port 1"],
    loads: [[1, 2]],
    ide: 200
  })

  const config = /```js\n(.*?)```/s.exec(readFileSync(join(root, "docs/install.md"), "utf8"))[1]
  writeFileSync(join(folder, "vitest.config.ts"), config)
  run(folder, bin("vitest"), "run", "schema.spec.ts")
  rmSync(join(folder, "vitest.config.ts"))

  attempt(folder, bin("vitest"), "run", "api.spec.ts", "--reporter=json", "--outputFile=report.json")
  const [passed, failed] = JSON.parse(readFileSync(join(folder, "report.json"), "utf8")).testResults[0].assertionResults
  expect([passed.status, failed.status]).toEqual(["passed", "failed"])
  expect(/^\s+at .*/m.exec(failed.failureMessages[0])[0]).toContain("api.spec.ts:9")
}

beforeAll(() => {
  run(root, "npm", "pack", "--workspace", "packages", "--ignore-scripts", "--pack-destination", outside)
})
afterAll(() => rmSync(outside, { recursive: true, force: true }))

it("the engine installs with effect alone", { timeout: 5 * minutes }, () => {
  const folder = install("engine", ["effect@4", tarball("effect-query")])
  expect(readdirSync(join(folder, "node_modules")).filter((name) => !name.startsWith("."))).toEqual([
    "@sycorax",
    "effect"
  ])
  const readme = readFileSync(join(folder, "node_modules/@sycorax/effect-query/README.md"), "utf8")
  writeFileSync(join(folder, "main.ts"), /```ts\n(.*?)```/s.exec(readme)[1])
  expect(run(folder, process.execPath, "main.ts").replaceAll(/\W+/g, " ").trim()).toBe("load 2 3 4 9 4")
})

it("the testkit installs without the other packages", { timeout: 5 * minutes }, () => {
  const folder = install("testkit", ["effect@4", "vitest@5", tarball("testkit")])
  expect(readdirSync(join(folder, "node_modules/@sycorax"))).toEqual(["testkit"])
  const readme = readFileSync(join(folder, "node_modules/@sycorax/testkit/README.md"), "utf8")
  writeFileSync(join(folder, "first.test.ts"), /```ts\n(.*?)```/s.exec(readme)[1])
  expect(run(folder, join(folder, "node_modules/.bin/vitest"), "run")).toMatch(/\d+ passed/)
})

it("the packages install from tarballs, beside graphql 16", { timeout: 5 * minutes }, () => {
  exercise(
    install("tarballs", [...tools, "graphql@16", ...readdirSync(join(root, "packages")).map(tarball)]),
    "@sycorax/"
  )
})

it("the root installs from a git URL", { timeout: 10 * minutes }, () => {
  // A repository of the files as they are now, committed or not.
  const repository = join(outside, "repository")
  const made = new Set([".git", "node_modules", "dist", ".turbo", ".scratch"])
  cpSync(root, repository, { recursive: true, filter: (path) => !made.has(basename(path)) })
  run(repository, "git", "init")
  run(repository, "git", "add", "--all")
  run(
    repository,
    "git",
    "-c",
    "user.name=test",
    "-c",
    "user.email=test@example.invalid",
    "commit",
    "--no-gpg-sign",
    "--message",
    "Copy"
  )

  const folder = install("git", [...tools, "graphql@17", `git+${pathToFileURL(repository)}`])
  expect(readdirSync(join(folder, "node_modules/sycorax"))).not.toContain("apps")
  exercise(folder, "sycorax/")
})
