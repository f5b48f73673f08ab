import * as G from "graphql"
import { once } from "node:events"
import { createServer, type IncomingHttpHeaders, type RequestListener } from "node:http"
import type { AddressInfo } from "node:net"
import { join } from "node:path"
import { text } from "node:stream/consumers"
import { fileURLToPath } from "node:url"
import { describe, expect, it, onTestFinished } from "vitest"
import { loadSchema } from "../src/load/loadSchema.ts"
import { folder, utf16 } from "./files.ts"
import { on16 } from "../../graphql-server/test/versions.ts"

const sdl = '"""Café"""\ntype Query {\n  a: Int\n}\n'
const introspection = G.introspectionFromSchema(G.buildSchema(sdl))
const load = (name: string, content: string | Uint8Array) => loadSchema(join(folder({ [name]: content }), name))

describe("files", () => {
  it.each([
    ["a byte-order mark and CRLF", "S.GRAPHQL", `\uFEFF${sdl.replaceAll("\n", "\r\n")}`],
    ["UTF-16LE", "s.graphql", utf16(sdl)],
    ["UTF-16BE", "s.graphql", utf16(sdl).swap16()],
    ["UTF-16 without a mark", "s.graphql", utf16(sdl).subarray(2)],
    ["introspection", "s.json", JSON.stringify(introspection)],
    ["introspection with data, as UTF-16", "S.JSON", utf16(JSON.stringify({ data: introspection }))],
    ["SDL with an operation", "s.graphql", `${sdl}{ a }`]
  ])("reads %s", async (_, name, content) => {
    expect((await load(name, content)).print()).toBe(sdl)
  })

  it.each([
    ["s.graphql", "type Query {\n  a Int }", "s.graphql:2:5: Syntax Error"],
    ["s.graphql", "type Query { a: B }", 's.graphql:1:17: Unknown type "B".'],
    ["s.graphql", "type Query { a: Int a: ID }", 's.graphql:1:21: "Query.a" is defined again with another type'],
    ["s.graphql", "type Query { a(q: Query): Int }", "must be Input Type"],
    ["s.graphql", Buffer.from(sdl, "latin1"), "s.graphql:1:7: The text is not valid UTF-8."],
    ["s.graphql", "", "It defines no types."],
    ["s.json", '{\n"a": 1,}', "s.json:2:8: The JSON is not valid."],
    ["s.json", "// saved by hand\n{}", "The JSON is not valid."],
    ["s.json", '{"errors":[{"message":"Denied."}]}', "Denied."]
  ])("names the fault in %s: %s", async (name, content, message) => {
    await expect(load(name, content)).rejects.toThrow(message)
  })

  it("merges extensions across a folder or a glob, and keeps undeclared directives", async () => {
    const root = folder({
      "a.GQL": 'extend type Query @key(fields: "a") { b: Int @lazy }',
      "deep/b.graphql": "type Query { a: Int }",
      "empty.graphql": "# nothing yet"
    })
    for (const input of [root, `${root}/**/*.{gql,graphql}`]) {
      const { print, schema, warnings } = await loadSchema(input)
      expect(print()).toBe('type Query @key(fields: "a") {\n  a: Int\n  b: Int @lazy\n}\n')
      expect(schema.getQueryType()?.getFields().b.astNode?.directives?.[0].name.value).toBe("lazy")
      expect(warnings).toEqual([])
    }
  })

  it("warns about GitHub's schema and goes on", async () => {
    const file = new URL("../../../node_modules/@octokit/graphql-schema/schema.graphql", import.meta.url)
    const { schema, warnings } = await loadSchema(fileURLToPath(file))
    expect(schema.getType("Repository")).toBeDefined()
    expect(warnings.join("\n")).toMatch(
      on16 ? /schema\.graphql:\d+:\d+: / : /schema\.graphql:\d+:\d+: .*must not be deprecated/
    )
  })
})

describe("a URL", () => {
  const serve = async (listener: RequestListener): Promise<string> => {
    const server = createServer(listener).listen(0, "127.0.0.1")
    await once(server, "listening")
    onTestFinished(() => void server.close().closeAllConnections())
    return `http://127.0.0.1:${(server.address() as AddressInfo).port}`
  }

  it("keeps headers within their origin across redirects", async () => {
    const seen: Array<IncomingHttpHeaders[string]> = []
    const other = await serve((request, response) => {
      seen.push(request.headers["x-key"])
      response.end(JSON.stringify({ data: introspection }))
    })
    const first = await serve((request, response) => {
      seen.push(request.headers["x-key"])
      response.writeHead(307, { location: request.url === "/" ? "/next" : other }).end()
    })
    expect((await loadSchema(first, ["X-Key: hidden"])).print()).toBe(sdl)
    expect(seen).toEqual(["hidden", "hidden", undefined])
  })

  it("asks an older server for less", async () => {
    const url = await serve(async (request, response) => {
      const isNew = (await text(request)).includes("specifiedByURL")
      response.end(JSON.stringify(isNew ? { errors: [{ message: "No such field." }] } : { data: introspection }))
    })
    expect((await loadSchema(url)).print()).toBe(sdl)
  })

  it("never shows a header's value", async () => {
    const url = await serve((_, response) => response.writeHead(401).end('{"errors":[{"message":"Bad hidden."}]}'))
    await expect(loadSchema(url, ["Authorization: Bearer hidden"])).rejects.toThrow(/401.* Bad <redacted>\.$/)
    await expect(loadSchema(url, ["A: hid\nden"])).rejects.toThrow(/^Header 1 is not valid/)
  })
})
