import { assert, Assertion, Spec } from "@sycorax/testkit"
import { Effect } from "effect"
import { expect } from "vitest"
import { runSql } from "./support/files.ts"
import { ask, Library, respondTo, withLibrary } from "./support/Library.ts"
import { subscribe, untilHeard } from "./support/subscriber.ts"

const selection = "{ id returnedAt book { id available } }"

Spec.suite(
  "streaming",
  Spec.test("a subscriber to one book hears of its committed rentals, and of no others", function* () {
    const { url, file } = yield* Library
    const subscriber = subscribe(url, `subscription { rentalChanged(book: 3) ${selection} }`)
    yield* Effect.promise(() => untilHeard(url, subscriber, 3))
    runSql(
      file,
      "CREATE TRIGGER fault AFTER INSERT ON rentals WHEN new.member_id = 2 BEGIN SELECT RAISE(ABORT, ''); END"
    )

    yield* ask("mutation { otherBook: rent(book: 1, member: 1) { id } failed: rent(book: 3, member: 2) { id } }")
    const { data } = yield* ask(`mutation { rent(book: 3, member: 1) ${selection} }`)

    yield* Effect.promise(
      async () => await expect.poll(() => subscriber.events, { timeout: 30_000 }).toEqual([data.rent])
    )
  }),

  Spec.test("a deferred fragment arrives in a later part", function* () {
    const query = "{ book(id: 1) { id ... @defer { author { name } } } }"

    const response = yield* respondTo(query, { accept: "multipart/mixed" })
    const body = yield* Effect.promise(() => response.text())

    const [first, ...later] = body.match(/^\{.*\}/gm) ?? []
    expect(JSON.parse(first!)).toMatchObject({ data: { book: { id: 1 } }, hasNext: true })
    yield* assert([first!.includes("Author 1"), later.join().includes("Author 1")], Assertion.equalTo([false, true]))
  })
).pipe(withLibrary(), Spec.run)
