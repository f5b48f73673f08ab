import { Api, Upload } from "@sycorax/graphql-server"
import { Effect, Schema, Stream } from "effect"
import { describe, expect, onTestFinished, test } from "vitest"
import { adapters, overAdapters } from "./support.ts"

const preflight = { "graphql-require-preflight": "1" }
const operations = JSON.stringify({
  query: "mutation ($a: Upload!, $b: Upload!) { b: upload(file: $b) a: upload(file: $a) }",
  variables: { a: null, b: null }
})
const both = { 0: ["variables.a"], 1: ["variables.b"] }

const form = (map: unknown, ...contents: Array<string>) => {
  const body = new FormData()
  body.set("operations", operations)
  body.set("map", JSON.stringify(map))
  contents.forEach((content, i) => body.set(String(i), new File([content], `é${i}.txt`, { type: "text/plain" })))
  return body
}

describe.each(overAdapters)("%s", (_, serve) => {
  const send = async (options, body, headers = preflight) => {
    const response = await fetch((await serve({ uploads: true, ...options })).url, { method: "POST", body, headers })
    return { status: response.status, ...(await response.json()) }
  }

  test("files can be read in any order, and may be empty", async () => {
    expect(await send({}, form(both, "first", ""))).toEqual({
      status: 200,
      data: { a: "é0.txt text/plain first", b: "é1.txt text/plain " }
    })
  })

  test("a resolver reads a file while it is still being sent", async () => {
    const { url, seen } = await serve({ uploads: true })
    const part = (name, extra = "") => `--x\r\nContent-Disposition: form-data; name="${name}"${extra}\r\n\r\n`
    const start = JSON.stringify({ query: "mutation ($a: Upload!) { upload(file: $a) }", variables: { a: null } })
    async function* body() {
      yield Buffer.from(
        `${part("operations")}${start}\r\n${part("map")}{"0":["variables.a"]}\r\n${part("0", '; filename="a"')}early`
      )
      await seen("chunk")
      yield Buffer.from(" late\r\n--x--\r\n")
    }
    const headers = { ...preflight, "content-type": "multipart/form-data; boundary=x" }
    const response = await fetch(url, { method: "POST", body: body(), duplex: "half", headers })
    expect((await response.json()).data.upload).toMatch(/ early late$/)
  })

  test.each([
    ["uploads that are off", { uploads: false }, form(both), preflight, 415, "Content-Type"],
    ["a form without the header", {}, form(both), {}, 403, "GraphQL-Require-Preflight"],
    ["too many files", { maxUploads: 1 }, form(both, "a", "b"), preflight, 413, "maxUploads"],
    [
      "a large file",
      { maxUploadBytes: 1000 },
      form(both, "a", "b".repeat(3_000_000)),
      preflight,
      200,
      "maxUploadBytes"
    ],
    ["a missing file", {}, form(both, "a"), preflight, 200, 'lacks the part "1"'],
    ["a path to a prototype", {}, form({ 0: ["variables.__proto__.x"] }, "a"), preflight, 400, "path"],
    ["a file that is named as the map", {}, form({ map: ["variables.a"] }), preflight, 400, 'the name "map"'],
    ["a map that is no object", {}, form(7), preflight, 400, '"map"']
  ])("%s is refused", async (_, options, body, headers, status, message) => {
    expect(await send(options, body, headers)).toMatchObject({
      status,
      errors: [{ message: expect.stringContaining(message) }]
    })
  })

  test("JSON cannot stand in for a file", async () => {
    const { post } = await serve({ uploads: true })
    const response = await post({ query: "mutation ($a: Upload!) { upload(file: $a) }", variables: { a: { open: 1 } } })
    expect((await response.json()).errors[0].message).toContain("a file of a multipart request")
  })
})

describe.each(Object.entries(adapters))("one file in several variables, through %s", (_, start) => {
  const text = Array.from({ length: 50_000 }, (_, i) => i).join()
  const contentOf = (file) => Stream.unwrap(Effect.map(file.open, ({ content }) => content))
  const read = (file) => Stream.mkString(Stream.decodeText(contentOf(file)))

  const send = async (use, options = {}) => {
    const api = Api.merge(
      Api.query((field) => ({ ok: field(Schema.Boolean, { resolve: () => true }) })),
      Api.mutation((field) => ({
        use: field(Schema.Array(Schema.String), {
          args: { files: Schema.Array(Upload.Upload) },
          resolve: ({ files }) => use(files)
        })
      }))
    )
    const { url, stop } = await start(Api.interpreter(api), { uploads: true, ...options })
    onTestFinished(stop)
    const body = form({ 0: [0, 1, 2].map((i) => `variables.files.${i}`) }, text)
    const query = "mutation ($files: [Upload!]!) { use(files: $files) }"
    body.set("operations", JSON.stringify({ query, variables: { files: [null, null, null] } }))
    return (await fetch(url, { method: "POST", body, headers: preflight })).json()
  }

  test.each([
    ["in turn", (files) => Effect.forEach(files, read), 3],
    ["from last to first", (files) => Effect.forEach(files.toReversed(), read), 3],
    ["at the same time", (files) => Effect.forEach(files, read, { concurrency: "unbounded" }), 3],
    ["by only one", (files) => Effect.all([read(files[1])]), 1],
    [
      "after a reader has left",
      ([a, ...rest]) => Effect.andThen(Stream.runHead(contentOf(a)), Effect.forEach(rest, read)),
      2
    ]
  ])("is read whole %s", async (_, use, count) => {
    expect(await send(use)).toEqual({ data: { use: Array(count).fill(text) } })
  })

  test("is read once by each", async () => {
    const { errors } = await send(([a]) => Effect.forEach([a, a], read))
    expect(errors[0].message).toContain("can be read only once")
  })

  test("gives no more bytes than separate files could", async () => {
    const all = (files) => Effect.forEach(files, read)
    expect((await send(all, { maxUploads: 3, maxUploadBytes: text.length })).data.use).toHaveLength(3)
    const { errors } = await send(all, { maxUploads: 2, maxUploadBytes: text.length })
    expect(errors[0].message).toContain("maxUploads")
  })
})
