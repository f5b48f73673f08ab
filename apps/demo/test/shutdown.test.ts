import { once } from "node:events"
import { existsSync } from "node:fs"
import { request } from "node:http"
import { json } from "node:stream/consumers"
import { expect, test } from "vitest"
import { startService } from "./support/childProcess.ts"
import { post, send } from "./support/client.ts"
import { count, newDatabaseFile } from "./support/files.ts"

test.for(["SIGINT", "SIGTERM"] as const)(
  "%s lets a request in flight finish, then closes the database",
  async (signal) => {
    const file = newDatabaseFile()
    const service = startService({ DATABASE_FILE: file })
    const url = await service.url()
    // "100 Continue" proves that the request is in the server's hands, while its body is still in ours.
    const inFlight = request(url, {
      method: "POST",
      agent: false,
      headers: { "content-type": "application/json", expect: "100-continue" }
    })
    await once(inFlight, "continue")

    const ended = service.stop(signal)
    await expect.poll(() => post(url, "{ __typename }").catch(() => "refused"), { timeout: 30_000 }).toBe("refused")
    inFlight.end(JSON.stringify({ query: "mutation { rent(book: 1, member: 1) { book { available } } }" }))

    const [response] = await once(inFlight, "response")
    expect(await json(response)).toEqual({ data: { rent: { book: { available: 0 } } } })
    expect(await ended).toMatchObject({ code: 0, stderr: "" })
    // SQLite removes its write-ahead log when the last connection closes in good order.
    expect(existsSync(`${file}-wal`)).toBe(false)
    expect(count(file, "rentals WHERE book_id = 1 AND returned_at IS NULL")).toBe(1)
  }
)

test("a shutdown ends an idle subscription in good order", async () => {
  const service = startService({ DATABASE_FILE: newDatabaseFile() })
  const query = "subscription { rentalChanged { id } }"
  const stream = await send(await service.url(), { query }, { accept: "text/event-stream" })
  expect(stream.status).toBe(200)

  const ended = service.stop("SIGTERM")

  // A connection that is cut at the deadline would make this fail.
  await stream.text()
  expect(await ended).toMatchObject({ code: 0, stderr: "" })
})
