// The 15 points of Apollo's subgraph compatibility list, through Apollo's gateway, on a schema of our own.
import { Trace } from "@apollo/usage-reporting-protobuf"
import { Api } from "@sycorax/graphql-server"
import { Federation } from "@sycorax/graphql-server/federation"
import { NodeListener } from "@sycorax/graphql-server/node"
import { Effect, Exit, Scope } from "effect"
import { afterAll, beforeAll, expect, test } from "vitest"
import { type Gateway, startGateway } from "../src/gateway.ts"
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
const subgraphs: Record<string, string> = {}
const sdl: Record<string, string> = {}
let gateway: Gateway | undefined

beforeAll(async () => {
  for (const [name, api] of Object.entries(harbour)) {
    // One subgraph times every field, and the others only those with resolvers.
    const wrappers = [Federation.tracing({ allFields: name === "fleet" })]
    const serving = NodeListener.serve(Api.interpreter(api, { wrappers }), { port: 0 })
    const { port } = await Effect.runPromise(Scope.provide(serving, scope))
    subgraphs[name] = `http://127.0.0.1:${port}/graphql`
    const { data } = await post(subgraphs[name], "{ _service { sdl } }")
    sdl[name] = (data as Record<string, { sdl: string }>)["_service"].sdl
  }
  gateway = await startGateway({ port: 0, subgraphs })
})

afterAll(async () => {
  await gateway?.stop()
  await Effect.runPromise(Scope.close(scope, Exit.void))
})

const ask = (query: string, headers?: Record<string, string>): Promise<Response> => post(gateway!.url, query, headers)
const answers = async (query: string, data: unknown): Promise<void> => expect(await ask(query)).toEqual({ data })
const supergraphs = (): ReadonlyArray<string> => Object.values(composers).map((compose) => compose(sdl))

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

test("federated tracing: the gateway's trace holds that of each subgraph", async () => {
  const { extensions } = await ask("{ arrivals { name } }", { "apollo-federation-include-trace": "ftv1" })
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

test("@link: a subgraph imports the directives that it uses, and composes as version 2", () => {
  const link = /@link\(\s*url: "https:\/\/specs\.apollo\.dev\/federation\/v2\.\d+",?\s*import: (\[[^\]]*\])/
  expect(link.exec(sdl.customs)?.[1].match(/@\w+/g)?.toSorted()).toEqual(["@interfaceObject", "@key"])
  for (const supergraph of supergraphs()) expect(supergraph).toContain("isInterfaceObject: true")
})

test("@shareable: two subgraphs resolve one type", () =>
  answers("{ anchorage { north east } lighthouse { north east } }", {
    anchorage: { north: 1, east: 2 },
    lighthouse: { north: 3, east: 4 }
  }))

test("@tag: a tag reaches the supergraph, and its field is served", async () => {
  for (const supergraph of supergraphs()) expect(supergraph).toMatch(/name: String!.*@tag\(name: "public"\)/)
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

test("@composeDirective: a directive of our own reaches the supergraph", () => {
  for (const supergraph of supergraphs()) {
    expect(supergraph).toContain("directive @audited(by: String!) on FIELD_DEFINITION")
    expect(supergraph).toMatch(/ships: \[Ship!\]!.*@audited\(by: "pilot"\)/)
  }
})

test("@interfaceObject: a subgraph adds a field to an interface whose types it does not know", () =>
  answers("{ cargo { duty } seized { __typename ... on Crate { slats } ... on Barrel { litres } } }", {
    cargo: [{ duty: 7 }, { duty: 14 }],
    seized: [
      { __typename: "Barrel", litres: 160 },
      { __typename: "Crate", slats: 8 }
    ]
  }))
