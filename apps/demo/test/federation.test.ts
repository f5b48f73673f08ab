import { Topic } from "@sycorax/graphql-server"
import { Spec, TestAspect } from "@sycorax/testkit"
import { Context, Effect, Layer, References } from "effect"
import { Statement } from "effect/sql"
import { spawn } from "node:child_process"
import { once } from "node:events"
import { createServer } from "node:http"
import type { AddressInfo } from "node:net"
import { fileURLToPath } from "node:url"
import { describe, expect, onTestFinished, test, vi } from "vitest"
import * as clients from "../src/database/clients.ts"
import * as Database from "../src/database/Database.ts"
import { supergraph } from "../src/federation/supergraph.ts"
import { Lending } from "../src/Lending.ts"
import { post } from "./support/client.ts"

class Url extends Context.Service<Url, string>()("Url") {}

/** The table of each statement, with its number of keys, which SQLite is given as one JSON array. */
const reads: Array<string> = []
const noteRead: Statement.Transformer = (statement) =>
  Effect.sync(() => {
    const [text, parameters] = statement.compile()
    const keys = parameters.find((value) => String(value).startsWith("["))
    if (keys) reads.push(`${/FROM "(\w+)"/.exec(text)![1]} ${JSON.parse(String(keys)).length}`)
    return statement
  })

const gateway = Layer.effect(
  Url,
  Effect.map(supergraph(0), ({ url }) => url)
).pipe(
  Layer.provide([Layer.succeed(Statement.CurrentTransformer, noteRead), Lending.layer]),
  Layer.provide([Database.layer, Topic.layerMemory()]),
  Layer.provide(clients.sqlite(":memory:")),
  Layer.provide(Layer.succeed(References.MinimumLogLevel, "None"))
)

const ask = <Data>(query: string) => Url.use((url) => Effect.promise(() => post<Data>(url, query)))

const throughTheGateway = Spec.suite(
  "through the gateway",
  Spec.test("the rentals of 1,000 books from the other subgraph are one batch", function* () {
    const { data, errors } = yield* ask<{ books: Array<unknown> }>(
      "{ books(first: 1000) { id author { name } rentals { bookId member { name } } } }"
    )
    expect(errors).toBeUndefined()
    expect(data.books).toHaveLength(1000)
    expect(data.books[0]).toEqual({
      id: 1,
      author: { name: "Author 1" },
      rentals: [{ bookId: 1, member: { name: "Member 1" } }]
    })
    expect(reads).toEqual(["books 1", "authors 1000", "rentals 1000", expect.stringMatching(/^members \d+$/)])
  }),

  Spec.test("the books of many rentals are one batch, and each comes back to its place", function* () {
    const { data, errors } = yield* ask<{ members: Array<{ rentals: Array<{ bookId: number; book: unknown }> }> }>(
      "{ members(first: 50) { rentals { bookId book { author { id } } } } }"
    )
    expect(errors).toBeUndefined()
    const rentals = data.members.flatMap((member) => member.rentals)
    expect(rentals.map(({ book }) => book)).toEqual(
      rentals.map(({ bookId }) => ({ author: { id: ((bookId - 1) % 1000) + 1 } }))
    )
    const books = new Set(rentals.map(({ bookId }) => bookId)).size
    expect(books).toBeGreaterThan(500)
    expect(reads).toEqual(["members 1", "rentals 50", `books ${books}`, expect.stringMatching(/^authors \d+$/)])
  }),

  Spec.test("connections nest across the subgraphs", function* () {
    const rentals = "rentalsConnection(last: 1) { totalCount nodes { id } pageInfo { hasPreviousPage } }"
    const { data } = yield* ask(`{ author(id: 2) { booksConnection(first: 1) { totalCount nodes { ${rentals} } } } }`)
    const rentalsConnection = { totalCount: 2, nodes: [{ id: 3 }], pageInfo: { hasPreviousPage: true } }
    expect(data).toEqual({ author: { booksConnection: { totalCount: 10, nodes: [{ rentalsConnection }] } } })
  }),

  Spec.test("a mutation in one subgraph shows in the other, and its refusal reaches the client", function* () {
    const rent = "mutation { rent(book: 10000, member: 1) { book { available } } }"
    expect(yield* ask(rent)).toEqual({ data: { rent: { book: { available: 0 } } } })
    const { data, errors } = yield* ask(rent)
    expect(data).toEqual({ rent: null })
    expect(errors).toMatchObject([
      {
        message: "Every copy of book 10000 is rented.",
        path: ["rent"],
        extensions: { code: "OutOfStock", book: 10000 }
      }
    ])
  })
)

Spec.run(throughTheGateway.pipe(TestAspect.before(Effect.sync(() => reads.splice(0))), Spec.provideShared(gateway)))

describe("the command", () => {
  const start = (port: number) => {
    const lifeline = new URL("support/lifeline.ts", import.meta.url).href
    const main = fileURLToPath(new URL("../src/federation/main.ts", import.meta.url))
    const child = spawn(process.execPath, ["--conditions=@sycorax/source", "--import", lifeline, main], {
      env: { PORT: String(port), DATABASE_FILE: ":memory:" }
    })
    onTestFinished(() => void child.kill("SIGKILL"))
    const output = { stdout: "", stderr: "" }
    child.stdout.on("data", (chunk) => (output.stdout += chunk))
    child.stderr.on("data", (chunk) => (output.stderr += chunk))
    return { child, output, closed: once(child, "close") }
  }

  test.each([
    ["SIGINT", [0, null]],
    ["SIGTERM", [0, null]],
    ["SIGKILL", [null, "SIGKILL"]]
  ] as const)("serves until %s", async (signal, ending) => {
    const { child, output, closed } = start(0)
    const url = await vi.waitFor(() => /open at (\S+)\n/.exec(output.stdout)![1], { timeout: 30_000 })
    expect(await post(url, "{ book(id: 3) { rentals { id } } }")).toEqual({ data: { book: { rentals: [] } } })
    child.kill(signal)
    expect(await closed).toEqual(ending)
    expect(output.stderr).not.toMatch(/error/i)
  })

  test("prints a query that works, at any path", async () => {
    const { output } = start(0)
    const [, url, body] = await vi.waitFor(() => [.../curl (\S+) .* -d '(.*)'\n/.exec(output.stdout)!], {
      timeout: 30_000
    })
    const { query } = JSON.parse(body) as { query: string }
    const { data, errors } = await post<{ books: Array<unknown> }>(url, query)
    expect(errors).toBeUndefined()
    expect(data.books).toHaveLength(3)
    expect(data.books[0]).toMatchObject({ author: { name: "Author 1" }, rentals: [{ member: { name: "Member 1" } }] })
    expect(await post(new URL("/", url).href, query)).toEqual({ data })
  })

  test("says so when the port is taken", async () => {
    const rival = createServer().listen(0, "127.0.0.1")
    onTestFinished(() => void rival.close())
    await once(rival, "listening")
    const { output, closed } = start((rival.address() as AddressInfo).port)
    expect(await closed).toEqual([1, null])
    expect(output.stderr).toMatch(/^The gateway did not start \(.*EADDRINUSE/m)
  })
})
