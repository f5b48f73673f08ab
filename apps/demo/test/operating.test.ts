import { assert, assertEffect, Assertion, Spec } from "@sycorax/testkit"
import { ConfigProvider, Effect } from "effect"
import { expect } from "vitest"
import { settings } from "../src/settings.ts"
import { runSql } from "./support/files.ts"
import { ask, get, Library, respondTo, withLibrary } from "./support/Library.ts"

const { equalTo, hasFields } = Assertion
const selection = "{ title author { name } rentals { member { name } } }"

const limitOf = (query: string) => Effect.map(ask(query), ({ errors }) => errors?.[0].extensions?.limit)
const policyOf = (query: string) => Effect.map(respondTo(query), ({ headers }) => headers.get("cache-control"))
const spendTwice = Effect.replicateEffect(
  Effect.map(respondTo("{ books(first: 1000) { id } }"), ({ status }) => status),
  2
)

const extensionsFor = Effect.fn(function* (page: string) {
  const response = yield* respondTo("{ book(id: 1) { id } }", { referer: new URL(page, (yield* Library).url).href })
  return (yield* Effect.promise(() => response.json())).extensions
})

const byDefault = Spec.all(
  Spec.test("/health follows the database", function* () {
    yield* assertEffect(get("/health"), equalTo({ status: 200, text: '{"database":"up"}' }))
    runSql((yield* Library).file, "ALTER TABLE books RENAME TO lost")
    yield* assertEffect(get("/health"), equalTo({ status: 503, text: '{"database":"down"}' }))
  }),

  Spec.test("/metrics counts operations by name and status", function* () {
    for (const member of [1, 2, 3]) yield* ask(`mutation Counted { rent(book: 1, member: ${member}) { id } }`)
    const lines = (yield* get("/metrics")).text.split("\n")
    expect(lines.filter((line) => /^graphql_operations_total.*"Counted"/.test(line))).toEqual([
      expect.stringMatching(/status="success".* 1$/),
      expect.stringMatching(/status="error".* 2$/)
    ])
  }),

  Spec.test("the largest page runs, and a query too deep or too costly does not", function* () {
    const pages = Array.from({ length: 15 }, (_, index) => `page${index}: books(first: 10000) ${selection}`)
    const deep = `{ book(id: 1) { ${"author { books { ".repeat(7)} id ${"} }".repeat(7)} } }`
    yield* assertEffect(ask(`{ books(first: 10000) ${selection} }`), hasFields({ errors: undefined }))
    yield* assertEffect(limitOf(`{ ${pages.join(" ")} }`), equalTo("maxCost"))
    yield* assertEffect(limitOf(deep), equalTo("maxDepth"))
  }),

  Spec.test("a client has no budget to run out of", assertEffect(spendTwice, equalTo([200, 200]))),

  Spec.test("authors may be cached, but not with their books", function* () {
    yield* assertEffect(policyOf("{ authors { name } }"), equalTo("max-age=60, public"))
    yield* assertEffect(policyOf("{ authors { books { available } } }"), equalTo("no-store"))
    yield* assertEffect(policyOf("{ authors { booksConnection { totalCount } } }"), equalTo("no-store"))
  }),

  Spec.test("a profile goes to GraphiQL alone", function* () {
    expect(yield* extensionsFor("/graphiql")).toMatchObject({ profile: { batches: [{ source: "books" }] } })
    yield* assert(yield* extensionsFor("/shop"), equalTo(undefined))
  })
)

Spec.suite(
  "operating",
  byDefault.pipe(withLibrary()),
  Spec.test("with COST_BUDGET a client runs out", assertEffect(spendTwice, equalTo([200, 429]))).pipe(
    withLibrary({ COST_BUDGET: "2000" })
  ),
  Spec.test(
    "without profiling GraphiQL gets no profile",
    assertEffect(extensionsFor("/graphiql"), equalTo(undefined))
  ).pipe(withLibrary({ PROFILING: "false" })),
  ...[
    [{ LISTEN_HOST: "::1" }, true],
    [{ LISTEN_HOST: "0.0.0.0" }, false],
    [{ LISTEN_HOST: "0.0.0.0", PROFILING: "true" }, true]
  ].map(([env, profiling]) =>
    Spec.test(
      `with ${JSON.stringify(env)}, profiling is ${profiling}`,
      assertEffect(settings.parse(ConfigProvider.fromUnknown(env)), hasFields({ profiling }))
    )
  )
).pipe(Spec.run)
