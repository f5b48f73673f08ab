import { Spec } from "@sycorax/testkit"
import { Effect } from "effect"
import type { Page } from "playwright-core"
import { expect } from "vitest"
import { post } from "../test/support/client.ts"
import { newDatabaseFile } from "../test/support/files.ts"
import { openPage } from "./support/chromium.ts"
import { startReplica } from "./support/replicas.ts"

/** Opens a new library's GraphiQL, and notes each host that the page turns to and each error that it meets. */
const openGraphiql = Effect.gen(function* () {
  const [url, page] = yield* Effect.all([startReplica({ DATABASE_FILE: newDatabaseFile() }), openPage], {
    concurrency: 2
  })
  const hosts = new Set<string>()
  const errors: Array<string> = []
  const note = (address: string) => void (/^(http|ws)/.test(address) && hosts.add(new URL(address).host))
  page.context().on("request", (request) => note(request.url()))
  page.on("websocket", (socket) => note(socket.url()))
  page.on("pageerror", (error) => errors.push(error.message))
  // A request that the page's Content-Security-Policy stops shows only here.
  page.on("console", (message) => void (message.type() === "error" && errors.push(message.text())))
  yield* Effect.promise(() => page.goto(new URL("/graphiql", url).href))
  const expectNoStrays = () => expect({ hosts: [...hosts], errors }).toEqual({ hosts: [new URL(url).host], errors: [] })
  return { url, page, expectNoStrays }
})

/** Playwright speaks in Promises, so the steps of these tests do too. */
const inGraphiql = (steps: (graphiql: Effect.Success<typeof openGraphiql>) => Promise<void>) =>
  Effect.flatMap(openGraphiql, (graphiql) => Effect.promise(() => steps(graphiql)))

const run = (page: Page) => page.getByRole("button", { name: "Run operation" }).click()

// The editor draws its spaces as no-break spaces.
const result = async (page: Page) => (await page.locator(".result-window").innerText()).replaceAll(/\s+/g, " ")

Spec.run(
  Spec.all(
    Spec.test(
      "GraphiQL runs the query that it opens with, and draws its batches",
      inGraphiql(async ({ page, expectNoStrays }) => {
        await page.locator(".graphiql-query-editor").getByText("rentals").waitFor()

        await run(page)

        await expect.poll(() => result(page)).toContain('"name": "Author 1"')
        const sources = await page.getByTestId("waterfall").getByRole("rowheader").allInnerTexts()
        expect(sources.toSorted()).toEqual(["all books where id > ? (page)", "authors", "members", "rentals by bookId"])
        expectNoStrays()
        // `SCREENSHOT=docs/guides/graphiql.png npm run test:integration -- graphiql` renews the manual's picture.
        if (process.env.SCREENSHOT) await page.screenshot({ path: process.env.SCREENSHOT })
      })
    ),

    Spec.test(
      "GraphiQL shows the events of a subscription",
      inGraphiql(async ({ url, page, expectNoStrays }) => {
        await page.locator(".graphiql-query-editor .view-lines").click()
        await page.keyboard.press("ControlOrMeta+A")
        await page.keyboard.press("Delete")
        await page.keyboard.insertText("subscription { rentalChanged { member { name } } }")

        await run(page)

        // The page does not say when the subscription has begun, so the member rents one book after another.
        let book = 0
        const rentAndLook = async () => {
          await post(url, `mutation { rent(book: ${++book}, member: 42) { id } }`)
          return result(page)
        }
        await expect.poll(rentAndLook).toContain('"rentalChanged": { "member": { "name": "Member 42" }')
        expectNoStrays()
      })
    )
  )
)
