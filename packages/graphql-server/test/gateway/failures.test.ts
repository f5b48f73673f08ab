import { Gateway } from "@sycorax/graphql-server/gateway"
import { describe, expect, test } from "vitest"
import { books, ratings, refuse, unavailable } from "./library.ts"
import { asker, compose, logs } from "./support.ts"

describe("failures", () => {
  const answering = (status, body) => (server) =>
    (server.handler = (_, response) => response.writeHead(status).end(body))

  test.each([
    ["is down", (server) => server.stop(), unavailable],
    ["answers with a page", answering(502, "<h1>10.0.0.7 is gone</h1>"), unavailable],
    ["answers with other JSON", answering(200, '{"errors":["10.0.0.7"]}'), unavailable],
    ["fails without saying why", answering(500, '{"data":{}}'), unavailable],
    ["answers with nothing", answering(200, "{}"), unavailable],
    ["is slow", (server) => (server.handler = () => {}), { extensions: { code: "TIMEOUT" } }]
  ])("a subgraph that %s nulls only its own fields", async (_, spoil, error) => {
    const graph = await compose({ books: books(), ratings: ratings() })
    const timeout = "message" in error ? "1 minute" : 50
    const ask = await asker(Gateway.fromSupergraph(graph.sdl, { subgraphs: { ratings: { timeout } } }))
    spoil(graph.ratings)
    logs.length = 0
    const response = await ask("{ top books(first: 2) { id stars: rating } }")
    expect(response.data).toEqual({ top: null, books: ["1", "2"].map((id) => ({ id, stars: null })) })
    const paths = [["books", 0, "stars"], ["books", 1, "stars"], ["top"]]
    expect(response.errors.toSorted((a, b) => `${a.path}`.localeCompare(b.path))).toMatchObject(
      paths.map((path) => ({ ...error, path }))
    )
    expect(JSON.stringify(response)).not.toMatch(/127\.0|10\.0/)
    expect(logs[0]).toContain('A request to the subgraph "ratings" failed.')
  })

  test("an answer of the wrong shape is not quoted", async () => {
    const graph = await compose({ books: books(), ratings: ratings() })
    const ask = await asker(Gateway.fromSupergraph(graph.sdl))
    answering(200, '{"data":{"_entities":[{"__typename":"Book","id":"1","rating":"hunter2"}]}}')(graph.ratings)
    const response = await ask("{ books(first: 1) { id rating } }")
    expect(response.data).toEqual({ books: [{ id: "1", rating: null }] })
    expect(JSON.stringify(response)).not.toContain("hunter2")
  })

  test("a subgraph's errors keep their codes and get the client's paths", async () => {
    const Book = {
      rating: ({ id }) => (id === "2" ? refuse("UNRATED") : 1),
      review: ({ id }) => ({ text: id === "1" ? refuse("LOST") : "Good" })
    }
    const { sdl } = await compose({
      books: books(),
      ratings: ratings(Book, "extend type Book { review: Review } type Review { text: String! }")
    })
    const ask = await asker(Gateway.fromSupergraph(sdl))
    const { data, errors } = await ask("{ all: books(first: 2) { stars: rating review { words: text } } }")
    expect(data).toEqual({
      all: [
        { stars: 1, review: null },
        { stars: null, review: { words: "Good" } }
      ]
    })
    expect(errors).toEqual([
      { message: "No rating.", path: ["all", 1, "stars"], extensions: { code: "UNRATED" } },
      { message: "No rating.", path: ["all", 0, "review", "words"], extensions: { code: "LOST" } }
    ])
  })
})
