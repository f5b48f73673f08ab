import { assert, Assertion, Spec } from "@sycorax/testkit"
import { Effect } from "effect"
import { expect } from "vitest"
import { startService } from "./support/childProcess.ts"
import { post } from "./support/client.ts"
import { count, miscountedBooks, runSql } from "./support/files.ts"
import { ask, Library, withLibrary } from "./support/Library.ts"

// In a new library, book 1 has one copy and it is on the shelf.
const rent = (url: string, member: number) =>
  Effect.promise(() => post(url, `mutation { rent(book: 1, member: ${member}) { id } }`))

const atOnce = (length: number, request) =>
  Effect.all(
    Array.from({ length }, (_, index) => request(index)),
    { concurrency: "unbounded" }
  )

const outcomes = (responses: ReadonlyArray<Awaited<ReturnType<typeof post>>>) =>
  responses.map(({ errors }) => errors?.[0].extensions?.code ?? "Done").sort()

Spec.suite(
  "lending",
  Spec.test("renting takes a copy from the shelf and returning puts it back", function* () {
    const selection = "{ id rentedAt returnedAt member { name } book { copies available } }"
    const instant = expect.stringMatching(/^\d{4}-\d\d-\d\dT[\d:.]+Z$/)

    const { data } = yield* ask(`mutation { rent(book: 1, member: 7) ${selection} }`)
    expect(data.rent).toEqual({
      id: expect.any(Number),
      rentedAt: instant,
      returnedAt: null,
      member: { name: "Member 7" },
      book: { copies: 1, available: 0 }
    })

    expect(yield* ask(`mutation { return(rental: ${data.rent.id}) ${selection} }`)).toEqual({
      data: { return: { ...data.rent, returnedAt: instant, book: { copies: 1, available: 1 } } }
    })
  }),

  Spec.test("a refusal has a code and its details, and spares the other mutations of the request", function* () {
    const { file } = yield* Library
    const { data, errors } = yield* ask(`mutation {
      a: rent(book: 0, member: 1) { id }
      b: rent(book: 1, member: 0) { id }
      c: rent(book: 1, member: 1) { memberId }
      d: rent(book: 1, member: 2) { id }
      e: return(rental: 0) { id }
      f: return(rental: 1) { id }
    }`)
    yield* assert(data, Assertion.equalTo({ a: null, b: null, c: { memberId: 1 }, d: null, e: null, f: null }))
    yield* assert(
      errors?.map(({ message, extensions }) => [message, extensions]),
      Assertion.equalTo([
        ["There is no book 0.", { code: "BookNotFound", book: 0 }],
        ["There is no member 0.", { code: "MemberNotFound", member: 0 }],
        ["Every copy of book 1 is rented.", { code: "OutOfStock", book: 1 }],
        ["There is no rental 0.", { code: "RentalNotFound", rental: 0 }],
        ["Rental 1 has already been returned.", { code: "AlreadyReturned", rental: 1 }]
      ])
    )
    yield* assert(miscountedBooks(file), Assertion.isEmpty)
  }),

  Spec.test("of 50 members who ask two processes for the last copy at once, one gets it", function* () {
    const { url, file } = yield* Library
    const urls = [url, yield* Effect.promise(startService({ DATABASE_FILE: file }).url)]

    const responses = yield* atOnce(50, (index) => rent(urls[index % 2], index + 1))

    yield* assert(outcomes(responses), Assertion.equalTo(["Done", ...Array(49).fill("OutOfStock")]))
    yield* assert(count(file, "rentals WHERE book_id = 1 AND returned_at IS NULL"), Assertion.equalTo(1))
    yield* assert(miscountedBooks(file), Assertion.isEmpty)
  }),

  Spec.test("a rental returned ten times at once is returned once", function* () {
    const { url, file } = yield* Library
    const { id } = (yield* rent(url, 1)).data.rent

    const responses = yield* atOnce(10, () => ask(`mutation { return(rental: ${id}) { id } }`))

    yield* assert(outcomes(responses), Assertion.equalTo([...Array(9).fill("AlreadyReturned"), "Done"]))
    yield* assert(miscountedBooks(file), Assertion.isEmpty)
  }),

  ...[
    { mutation: "rent(book: 1, member: 1)", lastWrite: "INSERT ON rentals" },
    { mutation: "return(rental: 3)", lastWrite: "UPDATE ON books" }
  ].map(({ mutation, lastWrite }) =>
    Spec.test(`${mutation} leaves no trace and leaks no detail when its last write fails`, function* () {
      const { file } = yield* Library
      runSql(file, `CREATE TRIGGER fault BEFORE ${lastWrite} BEGIN SELECT RAISE(ABORT, 'secret'); END`)

      const { errors } = yield* ask(`mutation { ${mutation} { id } }`)

      expect(errors).toMatchObject([{ extensions: { code: "INTERNAL_SERVER_ERROR" } }])
      expect(JSON.stringify(errors)).not.toContain("secret")
      yield* assert(miscountedBooks(file), Assertion.isEmpty)
    })
  )
).pipe(withLibrary(), Spec.run)
