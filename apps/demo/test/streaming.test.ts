import { expect, test } from "vitest"
import { post, send } from "./support/client.ts"
import { runSql } from "./support/files.ts"
import { openLibrary } from "./support/inProcess.ts"
import { subscribe, untilHeard } from "./support/subscriber.ts"

const selection = "{ id returnedAt book { id available } }"

test("a subscriber to one book hears of its committed rentals, and of no others", async () => {
  const { url, file } = await openLibrary()
  const subscriber = subscribe(url, `subscription { rentalChanged(book: 3) ${selection} }`)
  await untilHeard(url, subscriber, 3)
  runSql(file, "CREATE TRIGGER fault AFTER INSERT ON rentals WHEN new.member_id = 2 BEGIN SELECT RAISE(ABORT, ''); END")

  await post(url, "mutation { otherBook: rent(book: 1, member: 1) { id } failed: rent(book: 3, member: 2) { id } }")
  const { data } = await post(url, `mutation { rent(book: 3, member: 1) ${selection} }`)

  await expect.poll(() => subscriber.events, { timeout: 30_000 }).toEqual([data.rent])
})

test("a deferred fragment arrives in a later part", async () => {
  const { url } = await openLibrary()
  const query = "{ book(id: 1) { id ... @defer { author { name } } } }"

  const body = await (await send(url, { query }, { accept: "multipart/mixed" })).text()

  const [first, ...later] = body.match(/^\{.*\}/gm) ?? []
  expect(JSON.parse(first!)).toMatchObject({ data: { book: { id: 1 } }, hasNext: true })
  expect([first!.includes("Author 1"), later.join().includes("Author 1")]).toEqual([false, true])
})
