// The 15 points of Apollo's subgraph compatibility list, through Apollo's gateway and through ours, on a schema of our own.
import { Trace } from "@apollo/usage-reporting-protobuf"
import { Api } from "@sycorax/graphql-server"
import { Federation } from "@sycorax/graphql-server/federation"
import { Gateway } from "@sycorax/graphql-server/gateway"
import { NodeListener } from "@sycorax/graphql-server/node"
import { Effect, Exit, Scope } from "effect"
import { FetchHttpClient, type HttpClient } from "effect/http"
import { afterAll, describe, expect, test } from "vitest"
import { startGateway } from "../src/gateway.ts"
import { composers } from "./support/compose.ts"
import { harbour } from "./support/harbour.ts"

interface Response {
  readonly data?: unknown
  readonly errors?: ReadonlyArray<{ readonly message: string }>
  readonly extensions?: { readonly ftv1: string }
}

const post = async (url: string, query: string, headers: Record<string, string> = {}): Promise<Response> => {
  const body = JSON.stringify({ query })
  const response = await fetch(url, {
    method: "POST",
    headers: { "content-type": "application/json", ...headers },
    body
  })
  return (await response.json()) as Response
}

const scope = Scope.makeUnsafe()
afterAll(() => Effect.runPromise(Scope.close(scope, Exit.void)))

/** The requests that any subgraph has been sent. */
const received: Array<{ readonly headers?: Record<string, string | undefined> }> = []
const record = { request: (request, next) => (received.push(request), next(request)) }

const serve = async (api: Api.Api<HttpClient.HttpClient>, wrappers = []): Promise<string> => {
  const serving = NodeListener.serve(Api.interpreter(api, { wrappers }), { port: 0 })
  const { port } = await Effect.runPromise(Effect.provide(Scope.provide(serving, scope), FetchHttpClient.layer))
  return `http://127.0.0.1:${port}/graphql`
}

/** Serves the subgraphs behind Apollo's gateway, and behind ours once for each composer's supergraph. */
const federate = async (apis: Record<string, Api.Api<never>>) => {
  const subgraphs: Record<string, string> = {}
  const sdl: Record<string, string> = {}
  for (const [name, api] of Object.entries(apis)) {
    // One subgraph times every field, and the others only those with resolvers.
    subgraphs[name] = await serve(api, [record, Federation.tracing({ allFields: name === "fleet" })])
    const { data } = await post(subgraphs[name], "{ _service { sdl } }")
    sdl[name] = (data as Record<string, { sdl: string }>)["_service"].sdl
  }
  const apollo = await startGateway({ port: 0, subgraphs })
  await Effect.runPromise(Scope.addFinalizer(scope, Effect.promise(apollo.stop)))
  const supergraphs = Object.values(composers).map((compose) => compose(sdl))
  const urls = Object.fromEntries(Object.entries(subgraphs).map(([name, url]) => [name, { url }]))
  const ours = await Promise.all(supergraphs.map((text) => serve(Gateway.fromSupergraph(text, { subgraphs: urls }))))

  /** The response, which every gateway must agree on. */
  const ask = async (query: string): Promise<Response> => {
    const theirs = await post(apollo.url, query)
    for (const url of ours) expect(await post(url, query)).toEqual(theirs)
    return theirs
  }
  return { subgraphs, sdl, supergraphs, apollo: apollo.url, ours, ask }
}

const { subgraphs, sdl, supergraphs, apollo, ours, ask } = await federate(harbour)
const answers = async (query: string, data: unknown): Promise<void> => expect(await ask(query)).toEqual({ data })

test("_service: the gateway builds its schema from what the subgraphs serve", async () => {
  const { data } = await ask("{ __schema { queryType { fields { name } } } }")
  const names = [...JSON.stringify(data).matchAll(/"name":"(\w+)"/g)].map(([, name]) => name)
  expect(names.toSorted().join(" ")).toBe(
    "anchorage announced arrivals bookedCabin cargo freeBerth lighthouse seized ships suspect"
  )
})

test("@key (single): entities are found by one field, in order", () =>
  answers("{ arrivals { name } }", { arrivals: [{ name: "Skua" }, { name: "Petrel" }] }))

test("@key (multi): an entity is found by two fields", () =>
  answers("{ freeBerth { depth } }", { freeBerth: { depth: 9 } }))

test("@key (composite): an entity is found by a nested field", () =>
  answers("{ bookedCabin { bunks } }", { bookedCabin: { bunks: 21 } }))

test("repeatable @key: one request finds a type by each of its keys", () =>
  answers("{ suspect { id name } arrivals { callSign } }", {
    suspect: { id: 2, name: "Skua" },
    arrivals: [{ callSign: "SKUA" }, { callSign: "PTRL" }]
  }))

test("@requires: a resolver gets a field of another subgraph", () =>
  answers("{ arrivals { dues } }", { arrivals: [{ dues: 1000 }, { dues: 600 }] }))

test("@provides: a provided field is not fetched from its owner", () =>
  answers("{ announced { name tonnage } }", { announced: { name: "Visitor 1", tonnage: 300 } }))

const askForTrace = { "apollo-federation-include-trace": "ftv1" }

test("federated tracing: the trace of Apollo's gateway holds that of each subgraph", async () => {
  const { extensions } = await post(apollo, "{ arrivals { name } }", askForTrace)
  const steps = Trace.decode(Buffer.from(extensions!.ftv1, "base64")).queryPlan!.sequence!.nodes!
  const fetches = steps.map((step) => (step.fetch ?? step.flatten!.node!.fetch)!)
  const fields = (node: Trace.INode, path: ReadonlyArray<unknown>): ReadonlyArray<string> =>
    (node.child ?? []).flatMap((child) => {
      const here = [...path, child.responseName || child.index]
      if (!child.responseName) return fields(child, here)
      expect(child.startTime).toBeGreaterThan(0)
      expect(child.endTime).toBeGreaterThanOrEqual(child.startTime!)
      return [`${here.join(".")}: ${child.type} of ${child.parentType}`, ...fields(child, here)]
    })

  expect(fetches.map((step) => [step.serviceName, step.traceParsingFailed])).toEqual([
    ["port", false],
    ["fleet", false]
  ])
  const [port, fleet] = fetches.map((step) => step.trace!)
  expect(port.durationNs).toBeGreaterThan(0)
  expect(Math.abs(port.startTime!.seconds! - Date.now() / 1000)).toBeLessThan(60)
  expect(fields(port.root!, [])).toContain("arrivals: [Ship!]! of Query")
  expect(fields(fleet.root!, [])).toEqual(
    expect.arrayContaining(["_entities.0.name: String! of Ship", "_entities.1.name: String! of Ship"])
  )
})

test("federated tracing: ours gives the same data, and neither asks a subgraph for a trace nor gives one", async () => {
  const { data } = await post(apollo, "{ arrivals { name } }", askForTrace)
  for (const url of ours) {
    received.length = 0
    expect(await post(url, "{ arrivals { name } }", askForTrace)).toEqual({ data })
    expect(received.map(({ headers }) => "apollo-federation-include-trace" in headers!)).toEqual([false, false])
  }
})

test("@link: a subgraph imports the directives that it uses, and composes as version 2", async () => {
  const link = /@link\(\s*url: "https:\/\/specs\.apollo\.dev\/federation\/v2\.\d+",?\s*import: (\[[^\]]*\])/
  expect(link.exec(sdl.customs)?.[1].match(/@\w+/g)?.toSorted()).toEqual(["@interfaceObject", "@key"])
  for (const supergraph of supergraphs) expect(supergraph).toContain("isInterfaceObject: true")
  await answers('{ link: __type(name: "link__Import") { name } join: __type(name: "join__Graph") { name } }', {
    link: null,
    join: null
  })
})

test("@shareable: two subgraphs resolve one type", () =>
  answers("{ anchorage { north east } lighthouse { north east } }", {
    anchorage: { north: 1, east: 2 },
    lighthouse: { north: 3, east: 4 }
  }))

test("@tag: a tag reaches the supergraph, and its field is served", async () => {
  for (const supergraph of supergraphs) expect(supergraph).toMatch(/name: String!.*@tag\(name: "public"\)/)
  await answers("{ ships { name } }", { ships: [{ name: "Petrel" }, { name: "Skua" }] })
})

test("@override: a field is resolved by the subgraph that took it over", () =>
  answers("{ ships { status } }", { ships: [{ status: "moored" }, { status: "moored" }] }))

test("@inaccessible: the subgraph serves a field that the gateway refuses", async () => {
  const query = "{ ships { insurer } }"
  expect(await post(subgraphs.fleet, query)).toEqual({
    data: { ships: [{ insurer: "Mutual" }, { insurer: "Mutual" }] }
  })
  expect((await ask(query)).errors?.[0].message).toContain('Cannot query field "insurer" on type "Ship".')
})

test("@composeDirective: a directive of our own reaches the supergraph, and its field is served", async () => {
  for (const supergraph of supergraphs) {
    expect(supergraph).toContain("directive @audited(by: String!) on FIELD_DEFINITION")
    expect(supergraph).toMatch(/ships: \[Ship!\]!.*@audited\(by: "pilot"\)/)
  }
  await answers("{ ships { id } }", { ships: [{ id: 1 }, { id: 2 }] })
})

test("@interfaceObject: a subgraph adds a field to an interface whose types it does not know", () =>
  answers("{ cargo { duty } seized { __typename ... on Crate { slats } ... on Barrel { litres } } }", {
    cargo: [{ duty: 7 }, { duty: 14 }],
    seized: [
      { __typename: "Barrel", litres: 160 },
      { __typename: "Crate", slats: 8 }
    ]
  }))

describe("beyond the list", () => {
  const subgraph = (text: string, resolvers: object, options?: Federation.Options) =>
    Federation.subgraph(Api.fromSDL(text, resolvers), options)
  const entity = { __resolveReference: (representation: object) => representation }

  test("@provides, from a subgraph that has no @requires", async () => {
    const graph = await federate({
      owner: subgraph('type Ship @key(fields: "id") { id: Int!, name: String @shareable }', {
        Ship: { ...entity, name: () => "owned" }
      }),
      provider: subgraph(
        `type Query { ship: Ship @provides(fields: "name") }
         type Ship @key(fields: "id") { id: Int!, name: String @external }`,
        { Query: { ship: () => ({ id: 1, name: "provided" }) }, Ship: entity }
      )
    })
    expect(await graph.ask("{ ship { name } }")).toEqual({ data: { ship: { name: "provided" } } })
  })

  test("a subgraph of Federation 1 extends an entity of Federation 2", async () => {
    const graph = await federate({
      two: subgraph('type Ship @key(fields: "id") { id: Int!, tonnage: Int! }', {
        Ship: { ...entity, tonnage: ({ id }) => id * 10 }
      }),
      one: subgraph(
        `type Query { last: Ship }
         type Ship @key(fields: "id") @extends {
           id: Int! @external, tonnage: Int! @external, dues: Int @requires(fields: "tonnage")
         }`,
        { Query: { last: () => ({ id: 2 }) }, Ship: { ...entity, dues: ({ tonnage }) => tonnage * 2 } },
        { version: 1 }
      )
    })
    expect(graph.sdl.one).not.toContain("@link")
    expect(await graph.ask("{ last { tonnage dues } }")).toEqual({ data: { last: { tonnage: 20, dues: 40 } } })
  })

  test("@requires with arguments, beside the same field with others", async () => {
    const graph = await federate({
      owner: subgraph(
        'type Query { ship: Ship } type Ship @key(fields: "id") { id: Int!, length(scale: Int!): Int! }',
        {
          Query: { ship: () => ({ id: 1 }) },
          Ship: { ...entity, length: (_, { scale }) => 10 * scale }
        }
      ),
      user: subgraph(
        `type Ship @key(fields: "id") {
           id: Int!, length(scale: Int!): Int! @external, fee: Int @requires(fields: "length(scale: 3)")
         }`,
        { Ship: { ...entity, fee: ({ length }) => length } }
      )
    })
    expect(await graph.ask("{ ship { fee own: length(scale: 1) } }")).toEqual({ data: { ship: { fee: 30, own: 10 } } })
    // Without the alias, Apollo's gateway takes one value for both.
    for (const url of graph.ours)
      expect(await post(url, "{ ship { fee length(scale: 1) } }")).toEqual({ data: { ship: { fee: 30, length: 10 } } })
  })

  test("@interfaceObject: its field is asked of one type of the interface", () =>
    answers("{ seized { ... on Crate { duty slats } } cargo { id ... on Barrel { duty } } }", {
      seized: [{}, { duty: 7, slats: 8 }],
      cargo: [{ id: 1 }, { id: 2, duty: 14 }]
    }))

  test("a shared root field is put together from two subgraphs, and mutations run in order across them", async () => {
    const rung: Array<string> = []
    const half = (name: string) =>
      subgraph(
        `type Query { position: Position @shareable } type Position { ${name}: String }
         type Mutation { ${name}(bell: Int!): Int }`,
        {
          Query: { position: () => ({ [name]: name }) },
          Mutation: { [name]: (_, { bell }) => (rung.push(`${name} ${bell}`), bell) }
        }
      )
    const graph = await federate({ north: half("north"), east: half("east") })
    expect(await graph.ask("{ position { north east } }")).toEqual({
      data: { position: { north: "north", east: "east" } }
    })
    expect(await graph.ask("mutation { a: north(bell: 1) b: east(bell: 2) c: north(bell: 3) }")).toEqual({
      data: { a: 1, b: 2, c: 3 }
    })
    expect(rung).toEqual([graph.apollo, ...graph.ours].flatMap(() => ["north 1", "east 2", "north 3"]))
  })
})
