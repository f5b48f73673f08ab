import { Api, Wrapper } from "@sycorax/graphql-server"
import { execute } from "@sycorax/graphql-server/executor"
import { Effect, Schema } from "effect"
import { buildSync } from "esbuild"
import * as graphql from "graphql"
import { createClient } from "graphql-ws"
import { spawn } from "node:child_process"
import { once } from "node:events"
import { mkdtempSync, rmSync, writeFileSync } from "node:fs"
import { createRequire } from "node:module"
import { tmpdir } from "node:os"
import { join } from "node:path"
import { describe, expect, it, onTestFinished } from "vitest"

const bundled = (contents, format) => {
  const folder = mkdtempSync(join(tmpdir(), "bundle-"))
  onTestFinished(() => rmSync(folder, { recursive: true }))
  const stdin = { contents, resolveDir: import.meta.dirname }
  const { outputFiles, warnings } = buildSync({
    stdin,
    bundle: true,
    platform: "node",
    format,
    conditions: ["@sycorax/source", "module"],
    write: false
  })
  expect(warnings).toEqual([])
  const file = join(folder, format === "esm" ? "main.mjs" : "main.cjs")
  writeFileSync(file, outputFiles[0].contents)
  return file
}

describe("another copy of graphql", () => {
  const copy = () => createRequire(import.meta.url)(bundled('export * from "graphql"', "cjs"))

  it("has errors that reach the client, from a resolver and from a wrapper", async () => {
    const error = new (copy().GraphQLError)("Sunk.", { extensions: { code: "SUNK" } })
    expect(error).not.toBeInstanceOf(graphql.GraphQLError)
    const api = Api.query((field) => ({
      failed: field(Schema.NullOr(Schema.Int), { resolve: () => Effect.fail(error) }),
      died: field(Schema.NullOr(Schema.Int), { resolve: () => Promise.reject(error) })
    }))
    const ask = (wrappers) =>
      Effect.runPromise(
        Effect.flatMap(Api.interpreter(api, { wrappers }), (made) => made.execute({ query: "{ failed died }" }))
      )
    const shown = { message: "Sunk.", extensions: { code: "SUNK" } }
    expect((await ask([])).errors).toMatchObject([shown, shown])
    expect((await ask([Wrapper.make({ execute: () => Effect.fail(error) })])).errors).toMatchObject([shown])
  })

  it("has schemas and scalars that are refused with the cause and the cure", async () => {
    const other = copy()
    const schema = other.buildSchema("type Query { id: ID }")
    const fault = /another copy of graphql.*npm ls graphql/
    expect(() => Api.fromSchema(schema)).toThrow(fault)
    expect(() => execute({ schema, document: graphql.parse("{ id }") })).toThrow(fault)
    const api = Api.fromSDL("scalar Day type Query { day: Day }", { Day: new other.GraphQLScalarType({ name: "Day" }) })
    await expect(Effect.runPromise(Api.interpreter(api))).rejects.toThrow(fault)
  })
})

it.each(["esm", "cjs"])("a server that esbuild has bundled as %s serves WebSockets", async (format) => {
  const source = `
    import { Api } from "@sycorax/graphql-server"
    import { NodeListener } from "@sycorax/graphql-server/node"
    import { Effect, Schema } from "effect"
    const api = Api.query((field) => ({ globals: field(Schema.Boolean, { resolve: () => "require" in globalThis }) }))
    NodeListener.serve(Api.interpreter(api), { port: 0 }).pipe(
      Effect.flatMap(({ port }) => (console.log(String(port)), Effect.never)), Effect.scoped, Effect.runPromise)`
  const child = spawn(process.execPath, [bundled(source, format)], { stdio: ["ignore", "pipe", "inherit"] })
  onTestFinished(() => void child.kill())
  const [port] = await once(child.stdout, "data")
  const client = createClient({ url: `ws://127.0.0.1:${Number(port)}/graphql` })
  expect(await Array.fromAsync(client.iterate({ query: "{ globals }" }))).toEqual([{ data: { globals: false } }])
})
