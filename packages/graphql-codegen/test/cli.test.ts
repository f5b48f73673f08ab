import { readdirSync, readFileSync, writeFileSync } from "node:fs"
import { join } from "node:path"
import { expect, it, vi } from "vitest"
import { sycorax } from "./command.ts"
import { folder, utf16 } from "./files.ts"
import { on16 } from "../../graphql-server/test/versions.ts"

vi.setConfig({ testTimeout: 60_000 })

it("writes a client into a new folder, the same from UTF-16, and notices when it is stale", () => {
  const sdl = "scalar Day type Query { first: Day }"
  const root = folder({ "s/a.graphql": sdl, "s/b.graphql": "extend type Query { second: Int }" })
  const args = ["client", "s", "new/out.ts", "--scalar", "Day=./day.ts#Day"]
  expect(sycorax(root, ...args)).toMatchObject({ status: 0, stderr: "" })
  const written = readFileSync(join(root, "new/out.ts"), "utf8")
  expect(written).toMatch(/day\.ts.*"first".*"second"/s)
  writeFileSync(join(root, "s/a.graphql"), utf16(sdl))
  expect(sycorax(root, ...args, "--check").status).toBe(0)
  writeFileSync(join(root, "s/b.graphql"), "")
  expect(sycorax(root, ...args, "--check").status).toBe(1)
  expect(readFileSync(join(root, "new/out.ts"), "utf8")).toBe(written)
  expect(readdirSync(join(root, "new"))).toEqual(["out.ts"])
})

it("reports a syntax error by its place, and leaves the old file", () => {
  const root = folder({ "s.graphql": "type Query {\n  a Int }", "out.ts": "old" })
  expect(sycorax(root, "server", "s.graphql", "out.ts")).toMatchObject({
    status: 2,
    stderr: 'error: s.graphql:2:5: Syntax Error: Expected ":", found Name "Int".\n'
  })
  expect(readFileSync(join(root, "out.ts"), "utf8")).toBe("old")
})

it("exits with 1 on a breaking change, and warns on standard error", () => {
  const root = folder({ "a.gql": "type Query { a: Int a: Int }", "b.gql": "type Query { b: Int }" })
  expect(sycorax(root, "diff", "a.gql", "b.gql")).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/^breaking: .*Query\.a.*\nsafe: .*Query\.b.*\n$/),
    stderr: expect.stringMatching(/^warning: a\.gql:1:21: /)
  })
})

it("refuses to overwrite an input", () => {
  expect(sycorax(folder({ "s.gql": "type Query { a: Int }" }), "schema", ".", "--out", "./s.gql")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("one of the inputs")
  })
})

it("does not repeat the rest of an unquoted header", () => {
  const { status, stdout, stderr } = sycorax(
    folder({}),
    "schema",
    "s.gql",
    "--header",
    "Authorization:",
    "Bearer",
    "hidden"
  )
  expect(status).toBe(2)
  expect(stdout + stderr).not.toContain("hidden")
})

// The demo has `@defer`.
it.skipIf(on16)("prints the schema of a module's Api, and ends though the module holds a timer", () => {
  const api = new URL("../../../apps/demo/src/api/index.ts", import.meta.url)
  const root = folder({ "api.mjs": `export { api } from ${JSON.stringify(api)}\nsetInterval(() => {}, 1000)` })
  expect(sycorax(root, "schema", "api.mjs#api")).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("type Query")
  })
})
