import { expect, test } from "vitest"
import { startService } from "./support/childProcess.ts"
import { post } from "./support/client.ts"
import { count, miscountedBooks, runSql } from "./support/files.ts"
import { openLibrary } from "./support/inProcess.ts"

// In a new library, book 1 has one copy and it is on the shelf.
const rent = (url: string, member: number) =>
  post<{ rent: { id: number } }>(url, `mutation { rent(book: 1, member: ${member}) { id } }`)

const outcomes = (responses: ReadonlyArray<Awaited<ReturnType<typeof post>>>) =>
  responses.map(({ errors }) => errors?.[0].extensions?.code ?? "Done").sort()

test("renting takes a copy from the shelf and returning puts it back", async () => {
  const { url } = await openLibrary()
  const selection = "{ id rentedAt returnedAt member { name } book { copies available } }"
  const instant = expect.stringMatching(/^\d{4}-\d\d-\d\dT[\d:.]+Z$/)

  const { data } = await post<{ rent: { id: number } }>(url, `mutation { rent(book: 1, member: 7) ${selection} }`)
  expect(data.rent).toEqual({
    id: expect.any(Number),
    rentedAt: instant,
    returnedAt: null,
    member: { name: "Member 7" },
    book: { copies: 1, available: 0 }
  })

  expect(await post(url, `mutation { return(rental: ${data.rent.id}) ${selection} }`)).toEqual({
    data: { return: { ...data.rent, returnedAt: instant, book: { copies: 1, available: 1 } } }
  })
})

test("a refusal has a code and its details, and spares the other mutations of the request", async () => {
  const { url, file } = await openLibrary()
  const { data, errors } = await post(
    url,
    `mutation {
      a: rent(book: 0, member: 1) { id }
      b: rent(book: 1, member: 0) { id }
      c: rent(book: 1, member: 1) { memberId }
      d: rent(book: 1, member: 2) { id }
      e: return(rental: 0) { id }
      f: return(rental: 1) { id }
    }`
  )
  expect(data).toEqual({ a: null, b: null, c: { memberId: 1 }, d: null, e: null, f: null })
  expect(errors?.map(({ message, extensions }) => [message, extensions])).toEqual([
    ["There is no book 0.", { code: "BookNotFound", book: 0 }],
    ["There is no member 0.", { code: "MemberNotFound", member: 0 }],
    ["Every copy of book 1 is rented.", { code: "OutOfStock", book: 1 }],
    ["There is no rental 0.", { code: "RentalNotFound", rental: 0 }],
    ["Rental 1 has already been returned.", { code: "AlreadyReturned", rental: 1 }]
  ])
  expect(miscountedBooks(file)).toEqual([])
})

test("of 50 members who ask two processes for the last copy at once, one gets it", async () => {
  const { url, file } = await openLibrary()
  const urls = [url, await startService({ DATABASE_FILE: file }).url()]

  const responses = await Promise.all(Array.from({ length: 50 }, (_, index) => rent(urls[index % 2], index + 1)))

  expect(outcomes(responses)).toEqual(["Done", ...Array(49).fill("OutOfStock")])
  expect(count(file, "rentals WHERE book_id = 1 AND returned_at IS NULL")).toBe(1)
  expect(miscountedBooks(file)).toEqual([])
})

test("a rental returned ten times at once is returned once", async () => {
  const { url, file } = await openLibrary()
  const { id } = (await rent(url, 1)).data.rent

  const responses = await Promise.all(
    Array.from({ length: 10 }, () => post(url, `mutation { return(rental: ${id}) { id } }`))
  )

  expect(outcomes(responses)).toEqual([...Array(9).fill("AlreadyReturned"), "Done"])
  expect(miscountedBooks(file)).toEqual([])
})

test.for([
  { mutation: "rent(book: 1, member: 1)", lastWrite: "INSERT ON rentals" },
  { mutation: "return(rental: 3)", lastWrite: "UPDATE ON books" }
])("$mutation leaves no trace and leaks no detail when its last write fails", async ({ mutation, lastWrite }) => {
  const { url, file } = await openLibrary()
  runSql(file, `CREATE TRIGGER fault BEFORE ${lastWrite} BEGIN SELECT RAISE(ABORT, 'secret'); END`)

  const { errors } = await post(url, `mutation { ${mutation} { id } }`)

  expect(errors).toMatchObject([{ extensions: { code: "INTERNAL_SERVER_ERROR" } }])
  expect(JSON.stringify(errors)).not.toContain("secret")
  expect(miscountedBooks(file)).toEqual([])
})
