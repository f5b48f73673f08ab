import { expect, test } from "vitest"
import { post } from "./support/client.ts"
import { openLibrary } from "./support/inProcess.ts"

test("the catalog pages in both directions", async () => {
  const { url } = await openLibrary()
  const page = async (args: string) =>
    (await post(url, `{ catalog(${args}) { nodes { id } pageInfo { startCursor endCursor } } }`)).data.catalog
  const second = await page(`first: 2, after: "${(await page("first: 2")).pageInfo.endCursor}"`)
  const pages = [second, await page(`last: 1, before: "${second.pageInfo.startCursor}"`), await page("last: 2")]
  expect(pages.map(({ nodes }) => nodes.map(({ id }) => id))).toEqual([[3, 4], [2], [9999, 10_000]])
})

test("a search finds books and people, and takes its text as text", async () => {
  const { url } = await openLibrary()
  const search = async (text: string) =>
    (await post(url, `{ search(text: "${text}") { __typename ... on Person { name } } }`)).data.search
  expect(await search("r 499")).toEqual([
    { __typename: "Author", name: "Author 499" },
    { __typename: "Member", name: "Member 499" }
  ])
  expect(await search("AMBER")).toEqual(Array(10).fill({ __typename: "Book" }))
  expect([await search("%%"), await search("__"), await search("' OR ''='")]).toEqual([[], [], []])
})

test("REST expands what is asked for, and agrees with GraphQL", async () => {
  const { url } = await openLibrary()
  const get = (path: string) => fetch(new URL(path, url))
  const { data } = await post(
    url,
    "{ member(id: 1) { rentals { id book { title author { name } } } books { title } } }"
  )
  const expanded = await (await get("/members/1/rentals?expand=book.author")).json()
  expect(expanded).toMatchObject(data.member.rentals)
  expect(expanded.map(({ book }) => ({ title: book.title }))).toEqual(data.member.books)
  expect(Object.keys((await (await get("/members/1/rentals")).json())[0])).toEqual([
    "id",
    "bookId",
    "memberId",
    "rentedAt",
    "returnedAt"
  ])
  expect([(await get("/members/0/rentals")).status, (await get("/members/1/rentals?expand=shelf")).status]).toEqual([
    404, 400
  ])
})
