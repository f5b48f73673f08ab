import type { Page } from "playwright-core"
import { expect, test } from "vitest"
import { startService } from "../test/support/childProcess.ts"
import { post } from "../test/support/client.ts"
import { newDatabaseFile } from "../test/support/files.ts"
import { openPage } from "./servers/chromium.ts"

/** Opens a new library's GraphiQL, and notes each host that the page turns to and each error that it meets. */
const openGraphiql = async () => {
  const [url, page] = await Promise.all([startService({ DATABASE_FILE: newDatabaseFile() }).url(), openPage()])
  const hosts = new Set<string>()
  const errors: Array<string> = []
  const note = (address: string) => void (/^(http|ws)/.test(address) && hosts.add(new URL(address).host))
  page.context().on("request", (request) => note(request.url()))
  page.on("websocket", (socket) => note(socket.url()))
  page.on("pageerror", (error) => errors.push(error.message))
  // A request that the page's Content-Security-Policy stops shows only here.
  page.on("console", (message) => void (message.type() === "error" && errors.push(message.text())))
  await page.goto(new URL("/graphiql", url).href)
  const expectNoStrays = () => expect({ hosts: [...hosts], errors }).toEqual({ hosts: [new URL(url).host], errors: [] })
  return { url, page, expectNoStrays }
}

const run = (page: Page) => page.getByRole("button", { name: "Run operation" }).click()

// The editor draws its spaces as no-break spaces.
const result = async (page: Page) => (await page.locator(".result-window").innerText()).replaceAll(/\s+/g, " ")

test("GraphiQL runs the query that it opens with, and draws its batches", async () => {
  const { page, expectNoStrays } = await openGraphiql()
  await page.locator(".graphiql-query-editor").getByText("rentals").waitFor()

  await run(page)

  await expect.poll(() => result(page)).toContain('"name": "Author 1"')
  const sources = await page.getByTestId("waterfall").getByRole("rowheader").allInnerTexts()
  expect(sources.toSorted()).toEqual(["Authors", "Members", "RentalsByBook"])
  expectNoStrays()
  if (process.env.SCREENSHOT) await page.screenshot({ path: process.env.SCREENSHOT })
})

test("GraphiQL shows the events of a subscription", async () => {
  const { url, page, expectNoStrays } = await openGraphiql()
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
