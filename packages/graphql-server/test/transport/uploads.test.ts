import { describe, expect, test } from "vitest"
import { overAdapters } from "./support.ts"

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
