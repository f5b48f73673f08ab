import { Api } from "@sycorax/graphql-server"
import { Guard } from "@sycorax/graphql-server/wrappers"
import { Effect, Stream } from "effect"
import { buildSchema } from "graphql"
import { expect, test } from "vitest"
import { refused, warehouse } from "../wrappers/support.ts"
import { on16 } from "../versions.ts"

const nested = (depth: number) => `{ crate ${"{ twins ".repeat(depth - 2)}{ id }${"}".repeat(depth - 1)}`
const fragments = (count: number, body: (next: string) => string) =>
  `{ ...F0 } ${Array.from({ length: count }, (_, i) => `fragment F${i} on Query { ${body(`...F${i + 1}`)} }`).join(" ")} fragment F${count} on Query { __typename }`
const deep = (depth: number) => JSON.parse(`${"[".repeat(depth)}${"]".repeat(depth)}`)

test.each([
  ["maxTokens", "many fields", `{ ${"a ".repeat(100_000)} }`, undefined],
  ["maxNesting", "selections", nested(129), undefined],
  ["maxNesting", "selections that would overflow the parser", nested(20_000), undefined],
  ["maxNesting", "a literal", `{ crates(first: ${"[".repeat(200)}${"]".repeat(200)}) { id } }`, undefined],
  ["maxNesting", "a chain of fragments", fragments(10_000, (next) => next), undefined],
  ["maxNesting", "a variable", "query ($n: Int!) { crates(first: $n) { id } }", { n: deep(100_000) }],
  ["maxFields", "fragments that double", fragments(60, (next) => `${next} ${next}`), undefined]
])("%s refuses %s", async (limit, _, query, variables) => {
  const { run } = warehouse([])
  const response = await run(query, { variables })
  expect(response).toEqual(refused({ code: "LIMIT_EXCEEDED", limit }))
  expect(response.errors[0].message).toContain(limit)
  expect(await run("{ __typename }")).toEqual({ data: { __typename: "Query" } })
})

test("a query at the limit is valid, and a cycle of fragments is a validation error", async () => {
  const { interpreter, run } = warehouse([])
  expect(await Effect.runPromise(interpreter.check(nested(128)))).toEqual([])
  expect(await run("{ ...A } fragment A on Query { ...A }")).toEqual(refused({ code: "GRAPHQL_VALIDATION_FAILED" }))
})

test("a cyclic relation that multiplies is stopped, and what still runs is interrupted", async () => {
  const { run, calls } = warehouse([])
  expect(await run(`{ slow ${nested(12).slice(1)}`)).toEqual({ ...refused({ limit: "maxValues" }), data: null })
  expect(calls).toEqual(["interrupted in none"])
})

test.skipIf(on16)("deferred parts draw on the same budget", async () => {
  const { parts } = await warehouse([], { limits: { maxValues: 150 } }).reply(
    "{ crate { id ... @defer { twins { id } } } }"
  )
  expect(parts.at(-1)).toEqual({ ...refused({ limit: "maxValues" }), hasNext: false })
})

const run = (sdl: string, query: string, options) =>
  Effect.runPromise(
    Effect.flatMap(Api.interpreter(Api.fromSchema(buildSchema(sdl)), options), ({ execute }) => execute({ query }))
  )

test.each([
  ["a Stream", () => Stream.forever(Stream.make(1))],
  [
    "a generator",
    function* () {
      while (true) yield 1
    }
  ]
])("an endless list from %s ends at the limit", async (_, list) => {
  const response = await run("type Query { list: [Int] }", "{ list }", {
    rootValue: { list },
    limits: { maxValues: 1000 }
  })
  expect(response).toEqual({ ...refused({ limit: "maxValues" }), data: null })
})

test("type conditions cannot make the measuring of a small query explode", async () => {
  const sdl = "interface N { n: N } type A implements N { n: N } type B implements N { n: N } type Query { n: N }"
  const chain = (length) => `${"n { ".repeat(length)}__typename${" }".repeat(length)}`
  const level = (left) => (left === 0 ? "__typename" : `... on A { ${chain(left)} } n { ${level(left - 1)} }`)
  const options = { wrappers: [Guard.maxDepth(100)], limits: { maxFields: 2000 } }
  expect(await run(sdl, `{ n { ${level(30)} } }`, options)).toEqual(refused({ limit: "maxFields" }))
})

test("a limit that is no number is an error", () => {
  expect(() => warehouse([], { limits: { maxTokens: Number.NaN } })).toThrow("maxTokens")
})
