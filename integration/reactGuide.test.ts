// Builds the project of docs/guides/react.md as the page says, and uses it in Chromium.
import { execFileSync, spawn } from "node:child_process"
import { once } from "node:events"
import { join } from "node:path"
import { Effect } from "effect"
import { build } from "esbuild"
import { afterAll, beforeAll, expect, it } from "vitest"
import { openPage } from "../apps/demo/integration/support/chromium.ts"
import { root, typeErrors } from "../test/compile.ts"
import { projects, writeProject } from "../test/pages.ts"

const folder = writeProject("react-guide", projects.react)
const source = "--conditions=@sycorax/source"
let origin: string

const server = spawn(process.execPath, [source, "src/server.ts"], { cwd: folder, env: { ...process.env, PORT: "0" } })
const closed = once(server, "close")
afterAll(() => (server.kill(), closed))

const listening = new Promise<string>((resolve, reject) => {
  let output = ""
  const read = (chunk) => {
    const found = /Open (http:\S+\d)\//.exec((output += chunk))
    if (found) resolve(found[1])
  }
  server.stdout.on("data", read)
  server.stderr.on("data", read)
  closed.then(() => reject(new Error(`The server ended.\n${output}`)), reject)
})

beforeAll(async () => {
  origin = await listening
  const command = join(root, "packages/graphql-codegen/src/cli/main.ts")
  execFileSync(process.execPath, [source, command, "client", `${origin}/graphql`, "src/library.ts"], { cwd: folder })
  await build({
    absWorkingDir: folder,
    entryPoints: ["src/app.tsx"],
    conditions: ["@sycorax/source"],
    bundle: true,
    format: "esm",
    jsx: "automatic",
    outfile: "app.js"
  })
})

it("the guide compiles", () => {
  expect(typeErrors(folder, ["src"], { jsx: "react-jsx", lib: ["es2023", "esnext.disposable", "dom"] })).toBe("")
})

it("shares a query, refreshes it after a mutation, and hears of other people's books", () =>
  Effect.flatMap(openPage, (page) =>
    Effect.promise(async () => {
      const errors = []
      let queries = 0
      page.on("pageerror", (error) => errors.push(error))
      page.on("request", (request) => (queries += Number(/^(query|\{)/.test(request.postDataJSON()?.query))))
      const shown = (role) => expect.poll(() => page.getByRole(role).allTextContents(), { timeout: 15_000 })

      const subscribed = page.waitForResponse((response) => /event-stream/.test(response.headers()["content-type"]))
      await page.goto(origin)
      await subscribed
      await shown("listitem").toEqual(["Emma"])
      await shown("heading").toEqual(["Books: 1"])
      expect(queries).toBe(1)

      await page.getByLabel("Title").fill("Persuasion")
      await page.getByRole("button").click()
      await shown("listitem").toEqual(["Emma", "Persuasion"])
      await shown("heading").toEqual(["Books: 2"])
      await shown("status").toEqual(["Just added: Persuasion"])

      const body = 'mutation { addBook(title: "Sanditon") { title } }'
      await fetch(`${origin}/graphql`, { method: "POST", headers: { "content-type": "application/graphql" }, body })
      await shown("status").toEqual(["Just added: Sanditon"])

      await page.getByLabel("Title").fill("")
      await page.getByRole("button").click()
      await shown("alert").toEqual(["The book was not added."])
      expect({ queries, errors }).toEqual({ queries: 2, errors: [] })
    })
  ).pipe(Effect.scoped, Effect.runPromise))
