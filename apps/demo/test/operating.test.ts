import { ConfigProvider, Effect } from "effect"
import { expect, test } from "vitest"
import { settings } from "../src/settings.ts"
import { post, send } from "./support/client.ts"
import { runSql } from "./support/files.ts"
import { openLibrary } from "./support/inProcess.ts"

const selection = "{ title author { name } rentals { member { name } } }"

test("/health follows the database", async () => {
  const { url, file } = await openLibrary()
  const health = async () => {
    const response = await fetch(new URL("/health", url))
    return [response.status, await response.json()]
  }
  expect(await health()).toEqual([200, { database: "up" }])
  runSql(file, "ALTER TABLE books RENAME TO lost")
  expect(await health()).toEqual([503, { database: "down" }])
})

test("/metrics counts operations by name and status", async () => {
  const { url } = await openLibrary()
  for (const member of [1, 2, 3]) await post(url, `mutation Counted { rent(book: 1, member: ${member}) { id } }`)

  const lines = (await (await fetch(new URL("/metrics", url))).text()).split("\n")

  expect(lines.filter((line) => /^graphql_operations_total.*"Counted"/.test(line))).toEqual([
    expect.stringMatching(/status="success".* 1$/),
    expect.stringMatching(/status="error".* 2$/)
  ])
})

test("the largest page runs, and a query too deep or too costly does not", async () => {
  const { url } = await openLibrary()
  const limitOf = async (query: string) => (await post(url, query)).errors?.[0].extensions?.limit
  const pages = Array.from({ length: 15 }, (_, index) => `page${index}: books(first: 10000) ${selection}`)

  expect((await post(url, `{ books(first: 10000) ${selection} }`)).errors).toBeUndefined()
  expect(await limitOf(`{ ${pages.join(" ")} }`)).toBe("maxCost")
  expect(await limitOf(`{ book(id: 1) { ${"author { books { ".repeat(7)} id ${"} }".repeat(7)} } }`)).toBe("maxDepth")
})

test("only with COST_BUDGET does a client run out", async () => {
  const statuses = async ({ url }: { url: string }) => {
    const spend = async () => (await send(url, { query: "{ books(first: 1000) { id } }" })).status
    return [await spend(), await spend()]
  }
  expect(await statuses(await openLibrary())).toEqual([200, 200])
  expect(await statuses(await openLibrary({ COST_BUDGET: "2000" }))).toEqual([200, 429])
})

test("authors may be cached, but not with their books", async () => {
  const { url } = await openLibrary()
  const policy = async (query: string) => (await send(url, { query })).headers.get("cache-control")
  expect(await policy("{ authors { name } }")).toBe("max-age=60, public")
  expect(await policy("{ authors { books { available } } }")).toBe("no-store")
})

test("a profile goes to GraphiQL alone, and only while profiling is on", async () => {
  const extensionsOf = async ({ url }: { url: string }, page: string) =>
    (await (await send(url, { query: "{ book(id: 1) { id } }" }, { referer: new URL(page, url).href })).json())
      .extensions
  const library = await openLibrary()
  expect(await extensionsOf(library, "/graphiql")).toMatchObject({ profile: { batches: [{ source: "Books" }] } })
  expect(await extensionsOf(library, "/shop")).toBeUndefined()
  expect(await extensionsOf(await openLibrary({ PROFILING: "false" }), "/graphiql")).toBeUndefined()
})

test.for([
  [{ LISTEN_HOST: "::1" }, true],
  [{ LISTEN_HOST: "0.0.0.0" }, false],
  [{ LISTEN_HOST: "0.0.0.0", PROFILING: "true" }, true]
] as const)("with %j, profiling is %s", ([env, profiling]) => {
  expect(Effect.runSync(settings.parse(ConfigProvider.fromUnknown(env)))).toMatchObject({ profiling })
})
