import { request } from "node:http"
import { gzipSync } from "node:zlib"
import { describe, expect, test } from "vitest"
import { connect, overAdapters } from "./support.ts"

const generator = (seed: number) => {
  const below = (n: number) => Math.floor(((seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) / 2 ** 32) * n)
  const pick = (options) => options[below(options.length)]
  const queries = [
    "query ($text: String!) { echo(text: $text) }",
    "{ ships @stream { id ... @defer { id } } }",
    "subscription { count(to: 2) }",
    "subscription ($text: Boolean = true) { count(to: 2) @skip(if: $text) }",
    "query ($text: Boolean = true) { user @include(if: $text) }",
    "mutation ($text: Upload!) { upload(file: $text) }",
    "{ ...A } fragment A on Query { ...A __proto__: user }",
    '{ __type(name: "constructor") { name } }'
  ]
  const keys = [
    "query",
    "variables",
    "text",
    "__proto__",
    "constructor",
    "extensions",
    "persistedQuery",
    "id",
    "type",
    "toString"
  ]
  const value = (depth = 3) =>
    pick([
      () => pick([null, true, -1, 1e308, "", "\ud800", "\0", "__proto__", ...queries]),
      () => (depth > 0 ? Array.from({ length: below(3) }, () => value(depth - 1)) : null),
      () =>
        depth > 0 ? Object.fromEntries(Array.from({ length: below(3) }, () => [pick(keys), value(depth - 1)])) : null
    ])()
  const damage = (text: string) => {
    if (below(3) > 0) return text
    const at = below(text.length)
    return (
      text.slice(0, at) + pick(["", "{", "}", '"', "\\", ";", ",", "=", "%", "[[[[", "ÿ"]) + text.slice(at + below(4))
    )
  }
  const operation = () => ({
    query: damage(pick(queries)),
    variables: { text: value(1) },
    ...(below(3) === 0 && { [pick(["query", "variables", "extensions", "operationName", "documentId"])]: value() })
  })
  const part = (name, text) => `--x\r\nContent-Disposition: form-data; name="${name}"\r\n\r\n${text}\r\n`
  const form = () =>
    `${part("operations", JSON.stringify(operation()))}${part("map", JSON.stringify(pick([{ 0: ["variables.text"] }, value()])))}${part("0", "a")}--x--`
  const http = () => {
    const [type, text] = pick([
      () => [
        "application/json; charset=utf-8",
        JSON.stringify(pick([operation, operation, value, () => [operation()]])())
      ],
      () => ["application/graphql", pick(queries)],
      () => ["multipart/form-data; boundary=x", form()]
    ])()
    const accept = pick([
      "*/*",
      "application/graphql-response+json;q=0.9",
      "text/event-stream",
      "multipart/mixed;deferSpec=20220824"
    ])
    const encoding = pick(["identity", "identity", "identity", "gzip"])
    const method = pick(["POST", "POST", "POST", "GET", "DELETE"])
    const search = new URLSearchParams({ query: pick(queries), variables: JSON.stringify(value()) })
    return {
      method,
      path: `/graphql?${damage(String(search))}`,
      headers: {
        "content-type": damage(type),
        accept: damage(accept),
        "content-encoding": encoding,
        "x-requested-with": "test"
      },
      body: method !== "POST" ? undefined : encoding === "gzip" && below(3) > 0 ? gzipSync(text) : damage(text)
    }
  }
  const message = () =>
    damage(
      JSON.stringify({
        id: pick(["1", "2", "3", value(0)]),
        type: pick(["subscribe", "subscribe", "subscribe", "complete", "ping", "next"]),
        payload: operation()
      })
    )
  return { http, message }
}

describe.each(overAdapters)("%s", (_, serve) => {
  test("no body or header gives a 500 or a logged failure", { timeout: 60_000 }, async () => {
    const { url, logged } = await serve({ batching: true, uploads: true })
    const statuses = new Set()
    for (let seed = 1; seed <= 1000; seed++) {
      const { body, ...options } = generator(seed * 7919).http()
      const status = await new Promise((resolve, reject) =>
        request(url, options, (response) =>
          response
            .resume()
            .on("error", reject)
            .on("end", () => resolve(response.statusCode))
        )
          .on("error", reject)
          .end(body)
      )
      expect({ seed, body, ...options, logged, isFault: status >= 500 }).toMatchObject({ logged: [], isFault: false })
      statuses.add(status)
    }
    expect([...statuses]).toEqual(expect.arrayContaining([200, 400, 405, 406, 415]))
  })

  test("no socket message gives an internal error or a logged failure", { timeout: 60_000 }, async () => {
    const { wsUrl, logged, post } = await serve()
    for (let seed = 1; seed <= 150; seed++) {
      const { message } = generator(seed * 7919)
      const { socket, closed, send } = await connect(wsUrl)
      for (let i = 0; i < 4; i++) {
        socket.send(message(), { binary: i === 3 })
        await new Promise((resolve) => setTimeout(resolve, 1))
      }
      send("the end")
      expect([4400, 4409]).toContain((await closed)[0])
    }
    expect([logged, (await post({ query: "{ user }" })).status]).toEqual([[], 200])
  })
})
