import { Api } from "@sycorax/graphql-server"
import { Gateway } from "@sycorax/graphql-server/gateway"
import { Cost, Guard } from "@sycorax/graphql-server/wrappers"
import { Operations } from "@sycorax/testkit/graphql"
import { Arbitrary, Context, Deferred, Effect, Fiber, Latch, Queue, Schema, Stream } from "effect"
import { GraphQLError } from "graphql"
import { describe, expect, test } from "vitest"
import { asker, compose, faultsOf, firstErrors, logs, plain, run } from "./support.ts"

const books = (extra = "", resolvers = {}) =>
  Api.fromSDL(
    `type Query { books(first: Int = 3): [Book!]!  greeting: String }
     type Mutation { add(title: String!): Book }
     type Book @key(fields: "id") { id: ID!  title: String } ${extra}`,
    {
      Query: {
        books: (_, { first }) =>
          Array.from({ length: first }, (_, i) => ({ id: `${i + 1}`, title: `Volume ${i + 1}` })),
        greeting: () => "Ahoy"
      },
      Mutation: { add: (_, { title }) => ({ id: "9", title }) },
      ...resolvers
    }
  )

const ratings = (Book = {}, extra = "") =>
  Api.fromSDL(`type Query { top: Int }  type Book @key(fields: "id") { id: ID!  rating: Int } ${extra}`, {
    Query: { top: () => 5 },
    Book: { rating: ({ id }) => Number(id), ...Book }
  })

const refuse = (code) => new GraphQLError("No rating.", { extensions: { code, stacktrace: ["at /srv/app.js"] } })
const unavailable = {
  message: "The service behind this field is unavailable.",
  extensions: { code: "SERVICE_UNAVAILABLE" }
}

describe("a supergraph as an Api", () => {
  test("a level takes one request to each subgraph, whatever its fields and aliases", async () => {
    const graph = await compose({ books: books(), ratings: ratings() })
    const ask = await asker(Gateway.fromSupergraph(graph.sdl))
    const query = `query ($n: Int) { a: books(first: $n) { ...B } b: books(first: 1) { id: title rating } greeting }
      fragment B on Book { stars: rating __typename }`
    expect(await ask(query, { variables: { n: 2 } })).toEqual({
      data: {
        a: [1, 2].map((stars) => ({ stars, __typename: "Book" })),
        b: [{ id: "Volume 1", rating: 1 }],
        greeting: "Ahoy"
      }
    })
    expect([graph.books.requests.length, graph.ratings.requests.length]).toEqual([1, 1])
    expect(await ask(`mutation { a: add(title: "A") { title rating } b: add(title: "B") { title } }`)).toEqual({
      data: { a: { title: "A", rating: 9 }, b: { title: "B" } }
    })
  })

  test("limits, guards, renaming and local fields stand in front", async () => {
    const graph = await compose({ books: books(), ratings: ratings() })
    const api = Api.merge(
      Gateway.fromSupergraph(graph.sdl, { needs: { Book: "title" } }),
      Api.query((field) => ({ local: field(Schema.Int, { resolve: () => 1 }) })),
      Api.fromSDL("extend type Book { label: String }", { Book: { label: ({ id, title }) => `${id}: ${title}` } })
    ).pipe(Api.rename({ Book: "Volume", "Book.rating": "stars", "Query.books(first:)": "count" }))
    const guard = Guard.authorizeWhere(
      ({ parentType }) => parentType.name === "Mutation",
      () => false
    )
    const ask = await asker(api, { wrappers: [Cost.limit(6), guard] })
    expect(await ask("{ local books(count: 1) { ... on Volume { id: stars label __typename } } }")).toEqual({
      data: { local: 1, books: [{ id: 1, label: "1: Volume 1", __typename: "Volume" }] }
    })
    graph.books.requests.length = 0
    expect((await ask("{ books { a: id b: id c: id d: id e: id f: id } }")).errors[0].extensions.limit).toBe("maxCost")
    expect((await ask(`mutation { add(title: "A") { id } }`)).errors[0].extensions.code).toBe("FORBIDDEN")
    expect(graph.books.requests).toEqual([])
  })

  test("a faulty supergraph or option names its cause", async () => {
    const { sdl } = await compose({ books: books(), ratings: ratings() })
    const cases = [
      ["type Query {", {}, /Syntax Error.*line 1, column 13/],
      ["type Query { a: Int }", {}, /no supergraph/],
      [sdl.replace("rating: Int", "rating: Stars"), {}, /Unknown type "Stars"/],
      [sdl.replace(/url: "http:\/\/127[^"]*"/, 'url: ""'), {}, /subgraph books: The url "" is not an HTTP address/],
      [
        sdl
          .replace("join/v0.3", 'join/v0.3") @link(for: SECURITY, url: "https://specs.apollo.dev/context/v0.1')
          .replace(", for: EXECUTION", ""),
        {},
        /context\/v0.1 for SECURITY/
      ],
      [sdl, { subgraphs: { rating: {} } }, /"rating", which is no subgraph. It has: books, ratings/],
      [sdl, { timeOut: 5 }, /no option "timeOut"/],
      [sdl, { timeout: "soon" }, /timeout must be a duration/],
      [sdl, { forwardHeaders: ["Host"] }, /"Host" cannot be passed on/],
      [sdl, { needs: { Book: "isbn" } }, /Cannot query field "isbn"/]
    ]
    for (const [text, options, cause] of cases)
      expect(await faultsOf(Gateway.fromSupergraph(text, options))).toMatch(cause)
  })
})

describe("requests", () => {
  class User extends Context.Service<User, string>()("User") {}

  test("only chosen headers pass, and two users at once share nothing", async () => {
    const graph = await compose({ books: books(), ratings: ratings() })
    const headers = { authorization: "secret", cookie: "a=b" }
    await (
      await asker(Gateway.fromSupergraph(graph.sdl))
    )("{ books { rating } }", { headers })
    expect(graph.ratings.requests.pop().headers).not.toHaveProperty("authorization")

    const options = {
      forwardHeaders: ["Authorization"],
      subgraphs: { ratings: { headers: User.useSync((name) => ({ "x-user": name })) } }
    }
    const ask = await asker(Gateway.fromSupergraph(graph.sdl, options))
    await Promise.all(
      ["a", "b"].map((name) =>
        ask("{ books { rating } }", { headers: { ...headers, authorization: name } }, Effect.provideService(User, name))
      )
    )
    const seen = graph.ratings.requests.map(({ headers }) => [headers.authorization, headers["x-user"], headers.cookie])
    expect(seen.toSorted()).toEqual([
      ["a", "a", undefined],
      ["b", "b", undefined]
    ])
    expect(graph.books.requests.at(-1).headers).not.toHaveProperty("x-user")
  })

  test("a trace continues into the subgraphs", async () => {
    const graph = await compose({ books: books(), ratings: ratings() })
    const { interpreter } = await asker(Gateway.fromSupergraph(graph.sdl))
    const traced = Effect.andThen(interpreter.execute({ query: "{ books { rating } }" }), Effect.currentSpan)
    const { traceId } = await run(Effect.withSpan(traced, "outer"))
    expect(graph.ratings.requests[0].headers.traceparent).toContain(traceId)
  })

  test("a client that leaves interrupts the subgraph's work", async () => {
    const [started, ended] = [Latch.makeUnsafe(), Latch.makeUnsafe()]
    const rating = () => Effect.onInterrupt(Effect.andThen(started.open, Effect.never), () => ended.open)
    const { sdl } = await compose({ books: books(), ratings: ratings({ rating }) })
    const { interpreter } = await asker(Gateway.fromSupergraph(sdl))
    const fiber = await run(Effect.forkScoped(interpreter.execute({ query: "{ books { rating } }" })))
    await run(Effect.andThen(started.await, Fiber.interrupt(fiber)))
    expect(await run(Effect.as(ended.await, "interrupted"))).toBe("interrupted")
  })
})

describe("failures", () => {
  const answering = (status, body) => (server) =>
    (server.handler = (_, response) => response.writeHead(status).end(body))

  test.each([
    ["is down", (server) => server.stop(), unavailable],
    ["answers with a page", answering(502, "<h1>10.0.0.7 is gone</h1>"), unavailable],
    ["answers with other JSON", answering(200, '{"errors":["10.0.0.7"]}'), unavailable],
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

test("generated operations get the same data and errors as from one server", async () => {
  const failing = (code, value) => (parent) => (parent.id === "2" ? refuse(code) : value(parent))
  const types = `extend type Book { review: Review  strict: Int!  next: [Book] }  type Review { text: String!  of: Book }`
  const Book = {
    rating: failing("UNRATED", () => 1),
    strict: failing("STRICT", () => 2),
    next: () => ["1", "2", "3"].map((id) => ({ id })),
    review: ({ id }) => ({ text: id === "1" ? refuse("LOST") : "Good", of: { id: "3" } })
  }
  const Query = { books: () => ["1", "3"].map((id) => ({ id })), book: () => ({ id: "2" }) }
  const own = { Query, Book: { title: failing("UNTITLED", ({ id }) => `Volume ${id}`) } }
  const catalog = `type Query { books: [Book]!  book: Book }  type Book @key(fields: "id") { id: ID!  title: String }`
  const { sdl } = await compose({ books: Api.fromSDL(catalog, own), ratings: ratings(Book, types) })
  const whole = `${catalog.replace('@key(fields: "id")', "")} ${types} extend type Book { rating: Int }`
  const direct = await asker(Api.fromSDL(whole, { Query, Book: { ...own.Book, ...Book } }))
  const through = await asker(Gateway.fromSupergraph(sdl))
  const operations = Operations.arbitrary(direct.interpreter.schema)
  let failed = 0
  for (const { query, variables } of await run(Arbitrary.sampleEffect(operations, { count: 150, seed: 1 }))) {
    const [expected, found] = [await direct(query, { variables }), await through(query, { variables })]
    expect(found.data, `${query} ${logs.at(-1)}`).toEqual(expected.data)
    expect(firstErrors(found), query).toEqual(firstErrors(expected))
    if (expected.errors) failed++
  }
  expect(failed).toBeGreaterThan(10)
})

describe("fields that two subgraphs have", () => {
  test.each([
    [0, ["old"]],
    [50, ["new", "old"]],
    [100, ["new"]]
  ])("an override of %i percent takes one subgraph for a whole request", async (percent, expected) => {
    const version = (name, override = "") =>
      Api.fromSDL(
        `type Query { root: String ${override} ${override ? "" : "item: Item"} }  type Item @key(fields: "id") { id: ID!  field: String ${override} }`,
        { Query: { root: () => name, ...(override ? {} : { item: () => ({ id: "1" }) }) }, Item: { field: () => name } }
      )
    const { sdl } = await compose({
      old: version("old"),
      next: version("new", `@override(from: "old", label: "percent(${percent})")`)
    })
    const ask = await asker(Gateway.fromSupergraph(sdl))
    const seen = new Set()
    for (let i = 0; i < 40; i++) seen.add(JSON.stringify(await ask("{ root item { field } }")))
    expect([...seen].toSorted()).toEqual(
      expected.map((name) => JSON.stringify({ data: { root: name, item: { field: name } } }))
    )
  })

  test("a shared mutation runs once, and its entity has the fields of both", async () => {
    let runs = 0
    const sharing = (field) =>
      Api.fromSDL(
        `type Query { ${field}: Int }  type Mutation { make: Item @shareable }  type Item @key(fields: "id") { id: ID!  ${field}: String }`,
        {
          Mutation: { make: () => ({ id: ++runs }) },
          Item: { [field]: ({ id }) => field + id }
        }
      )
    const ask = await asker(Gateway.fromSupergraph((await compose({ a: sharing("x"), b: sharing("y") })).sdl))
    expect([await ask("mutation { make { x y } }"), runs]).toEqual([{ data: { make: { x: "x1", y: "y1" } } }, 1])
  })
})

describe("access", () => {
  const link = (imports) =>
    `extend schema @link(url: "https://specs.apollo.dev/federation/v2.6", import: ["@key", ${imports}])`

  test.each(['"@inaccessible"', '{ name: "@inaccessible", as: "@hidden" }'])(
    "nothing that is %s is served",
    async (imported) => {
      const hide = imported.includes("hidden") ? "@hidden" : "@inaccessible"
      const secrets = Api.fromSDL(
        `${link(imported)}
       type Query { item(debug: Boolean ${hide}): Item  level: Level  secret: Int ${hide} }
       union Item = Open | Closed   type Open { a: Int  b: Int ${hide} }   type Closed ${hide} { c: Int }
       enum Level { LOW  TOP ${hide} }`,
        { Query: { item: () => ({ __typename: "Closed" }), level: () => "TOP" } }
      )
      const api = Gateway.fromSupergraph((await compose({ secrets })).sdl)
      expect(await run(Api.render(api))).not.toMatch(/debug|secret|Closed|TOP|b:|join|link|inaccessible|hidden/)
      const response = await (await asker(api))("{ item { __typename } level }")
      expect(response.data).toEqual({ item: null, level: null })
      expect(JSON.stringify(response)).not.toMatch(/Closed|TOP/)
    }
  )

  const guarded = () =>
    Api.fromSDL(
      `${link('"@authenticated", { name: "@requiresScopes", as: "@scopes" }, "@policy"')}
       type Query { me: Me  open: Open }
       type Mutation { wipe: Int @policy(policies: [["admin"]]) }
       type Me @authenticated { name: String }
       type Open { id: Int  salary: Int @scopes(scopes: [["hr", "read"], ["root"]]) }`,
      { Query: { me: () => ({ name: "N" }), open: () => ({ id: 1, salary: 7 }) }, Mutation: { wipe: () => 1 } }
    )

  test("a supergraph with access directives needs their hooks", async () => {
    const message = await faultsOf(Gateway.fromSupergraph((await compose({ guarded: guarded() })).sdl))
    for (const hook of ["authenticated", "scopes", "policy"]) expect(message).toContain(`authorize.${hook}`)
  })

  test("what is refused is not asked for, and a hook is asked once", async () => {
    const graph = await compose({ guarded: guarded() })
    let [scopes, asked] = [[], 0]
    const authorize = {
      authenticated: Effect.sync(() => scopes.length > 0),
      scopes: Effect.sync(() => (asked++, scopes)),
      policy: (name) => Effect.sync(() => scopes.includes(name))
    }
    const ask = await asker(Gateway.fromSupergraph(graph.sdl, { authorize }))
    const query = "{ me { name } open { id salary again: salary } }"
    const refused = await ask(query)
    expect(refused.data).toEqual({ me: null, open: { id: 1, salary: null, again: null } })
    expect(refused.errors.map(({ extensions }) => extensions.code)).toEqual(["FORBIDDEN", "FORBIDDEN", "FORBIDDEN"])
    expect((await ask("mutation { wipe }")).data).toEqual({ wipe: null })
    expect([asked, graph.guarded.requests.length]).toEqual([1, 1])
    expect(graph.guarded.requests[0].query).not.toMatch(/salary|\bme\b/)
    for (const [given, salary] of [
      [["hr"], null],
      [["hr", "read"], 7],
      [["root"], 7]
    ]) {
      scopes = given
      expect((await ask(query)).data).toEqual({ me: { name: "N" }, open: { id: 1, salary, again: salary } })
    }
    scopes = ["admin"]
    expect(await ask("mutation { wipe }")).toEqual({ data: { wipe: 1 } })
  })
})

describe("subscriptions", () => {
  const subscribing = async (subscribe, transport, Book = {}) => {
    const added = books("type Subscription { added: Book }", {
      Subscription: { added: { subscribe, resolve: (book) => book } }
    })
    const graph = await compose({ books: added, ratings: ratings(Book) })
    const subgraphs = transport === "a WebSocket" ? { books: { webSocket: graph.books.url.replace("http", "ws") } } : {}
    const { interpreter } = await asker(Gateway.fromSupergraph(graph.sdl, { subgraphs }))
    return {
      graph,
      events: Stream.map(interpreter.subscribe({ query: "subscription { book: added { id rating } }" }), plain)
    }
  }

  test.each(["SSE", "a WebSocket"])(
    "events pass through %s, each with fresh fields of other subgraphs",
    async (transport) => {
      let rating = 0
      const { events } = await subscribing(() => Stream.make({ id: "1" }, { id: "1" }), transport, {
        rating: () => ++rating
      })
      expect(await run(Stream.runCollect(events))).toEqual(
        [1, 2].map((rating) => ({ data: { book: { id: "1", rating } } }))
      )
    }
  )

  test.each(["SSE", "a WebSocket"])("a subscriber that leaves ends the source, over %s", async (transport) => {
    const ended = Latch.makeUnsafe()
    const source = () => Stream.ensuring(Stream.concat(Stream.make({ id: "1" }), Stream.never), ended.open)
    const { events } = await subscribing(source, transport)
    expect(await run(Effect.tap(Stream.runCollect(Stream.take(events, 1)), ended.await))).toHaveLength(1)
  })

  test.each(["SSE", "a WebSocket"])("a refusal keeps its code, over %s", async (transport) => {
    const { events } = await subscribing(() => Effect.fail(refuse("CLOSED")), transport)
    expect(await run(Stream.runCollect(events))).toMatchObject([
      { errors: [{ path: ["book"], extensions: { code: "CLOSED" } }] }
    ])
  })

  test("a subgraph that goes away ends the events with an error", async () => {
    const { graph, events } = await subscribing(() => Stream.concat(Stream.make({ id: "1" }), Stream.never), "SSE")
    const all = await run(Stream.runCollect(Stream.tap(events, () => Effect.sync(graph.books.stop))))
    expect(all).toMatchObject([{ data: { book: { id: "1" } } }, { errors: [unavailable] }])
  })
})

test("a new supergraph is taken while a request runs, and a faulty one is not", async () => {
  const [started, gate] = [Latch.makeUnsafe(), Latch.makeUnsafe()]
  const rating = () => Effect.as(Effect.andThen(started.open, gate.await), 4)
  const [first, second] = [
    await compose({ books: books(), ratings: ratings({ rating }) }),
    await compose({ books: books() })
  ]
  const program = Effect.gen(function* () {
    const versions = yield* Queue.unbounded<string>()
    const lastSeen = yield* Deferred.make<void>()
    yield* Queue.offer(versions, first.sdl)
    const interpreter = yield* Gateway.reloading(Stream.fromQueue(versions), (sdl) =>
      Effect.andThen(
        sdl === "last" ? Deferred.succeed(lastSeen, undefined) : Effect.void,
        Api.interpreter(Gateway.fromSupergraph(sdl))
      )
    )
    const running = yield* Effect.forkChild(interpreter.execute({ query: "{ books(first: 1) { rating } }" }))
    yield* started.await
    yield* Queue.offerAll(versions, [second.sdl, "faulty", "last"])
    yield* Deferred.await(lastSeen)
    yield* gate.open
    return [
      yield* Fiber.join(running),
      yield* interpreter.check("{ top }"),
      yield* interpreter.execute({ query: "{ greeting }" })
    ]
  })
  expect(plain(await run(program))).toMatchObject([
    { data: { books: [{ rating: 4 }] } },
    [{ message: expect.stringContaining('Cannot query field "top"') }],
    { data: { greeting: "Ahoy" } }
  ])
  const never = Gateway.reloading(Stream.make("faulty"), (sdl) => Api.interpreter(Gateway.fromSupergraph(sdl)))
  expect((await run(Effect.flip(never)))._tag).toBe("SchemaFaults")
})
