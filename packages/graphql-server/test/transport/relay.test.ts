// The path-based format of `@defer`, as it is on the wire and as relay-runtime reads it.
import { Api, Wrapper } from "@sycorax/graphql-server"
import { Effect, Stream, Struct } from "effect"
import { getNamedType, getNullableType, isAbstractType, isListType, parse } from "graphql"
import Relay from "relay-runtime"
import { describe, expect, onTestFinished, test } from "vitest"
import { on16 } from "../versions.ts"
import { adapters } from "./support.ts"

const sdl = `
  type Query { ship: Ship, ships: [Ship], crafts: [Craft] }
  union Craft = Ship | Raft
  type Raft { id: ID!, logs: Int }
  type Ship { id: ID!, name: String, slow: String, broken: String, vital: String!, captain: Sailor, crew: [Sailor] }
  type Sailor { id: ID!, name: String, age: Int }`

const sailor = (n) => ({ id: `sailor${n}`, name: `Sailor ${n}`, age: 30 + n })
const ship = (n) => ({ __typename: "Ship", id: `ship${n}`, name: `Ship ${n}`, crew: [1, 2, 3].map(sailor) })

/** In place of Relay's compiler, for fields without arguments. What is read from the store has no `@defer`. */
const selectionsOf = (context, { selectionSet }, parent) =>
  selectionSet.selections.flatMap((node) => {
    const { schema, fragments, isReader } = context
    const [directive] = node.directives ?? []
    const label = directive?.arguments.find(({ name }) => name.value === "label").value.value
    const wrap = (selections) =>
      directive && !isReader
        ? { kind: directive.name.value === "defer" ? "Defer" : "Stream", if: null, label, selections }
        : selections
    if (node.kind !== "Field") {
      const fragment = node.selectionSet ? node : fragments.find(({ name }) => name.value === node.name.value)
      const type = fragment.typeCondition ? schema.getType(fragment.typeCondition.name.value) : parent
      const selections = selectionsOf(context, fragment, type)
      return wrap(type === parent ? selections : [{ kind: "InlineFragment", type: type.name, selections }])
    }
    const name = node.name.value
    if (!node.selectionSet) return { kind: "ScalarField", name }
    const { type } = parent.getFields()[name]
    const named = getNamedType(type)
    const concreteType = isAbstractType(named) ? null : named.name
    const plural = isListType(getNullableType(type))
    return wrap([{ kind: "LinkedField", name, concreteType, plural, selections: selectionsOf(context, node, named) }])
  })

/** Relay takes one payload for each streamed item. */
const relayPayloads = (part) =>
  (part.incremental ?? (part.data ? [part] : [])).flatMap(({ items, ...entry }) =>
    items ? items.map((data, i) => ({ ...entry, data, path: entry.path.with(-1, entry.path.at(-1) + i) })) : entry
  )

const readByRelay = async (schema, query, parts) => {
  const [definition, ...fragments] = parse(query).definitions
  const node = (kind, isReader) => ({
    kind,
    name: "Q",
    type: "Query",
    argumentDefinitions: [],
    selections: selectionsOf({ schema, fragments, isReader }, definition, schema.getQueryType())
  })
  const params = { cacheID: "Q", name: "Q", operationKind: "query", metadata: {}, text: query }
  const request = { kind: "Request", params, operation: node("Operation", false), fragment: node("Fragment", true) }
  const network = Relay.Network.create(() =>
    Relay.Observable.create((sink) => {
      for (const payload of parts.flatMap(relayPayloads)) sink.next(payload)
      sink.complete()
    })
  )
  const environment = new Relay.Environment({ network, store: new Relay.Store(new Relay.RecordSource()) })
  const operation = Relay.createOperationDescriptor(request, {})
  environment.retain(operation)
  await new Promise((complete, error) => environment.execute({ operation }).subscribe({ complete, error }))
  const { data, isMissingData } = environment.lookup(operation.fragment)
  return { data, isMissingData }
}

const defer = (name) => `@defer(label: "Q$defer$${name}")`

describe.skipIf(on16).each(Object.entries(adapters))("%s", (_, start) => {
  const serve = async (options = {}) => {
    const calls = { captain: 0 }
    const fail = () => Effect.fail(new Error("Sunk."))
    const resolvers = {
      Query: {
        ship: () => ship(1),
        ships: () => [ship(1), null, ship(2)],
        crafts: () => [ship(1), { __typename: "Raft", id: "raft", logs: 9 }]
      },
      Ship: {
        captain: () => (calls.captain++, sailor(0)),
        slow: () => Effect.delay(Effect.succeed("slow"), 10),
        broken: fail,
        vital: fail
      }
    }
    const api = Api.merge(Api.incrementalDelivery, Api.fromSDL(sdl, resolvers))
    const interpreter = await Effect.runPromise(Api.interpreter(api, options))
    const { post, stop } = await start(interpreter)
    onTestFinished(stop)
    const partsOf = async (query) => {
      const text = await (await post({ query }, { accept: "multipart/mixed;deferSpec=20220824" })).text()
      return text.match(/^\{.*\}(?=\r?$)/gm).map((part) => JSON.parse(part))
    }
    const entriesOf = async (query) => (await partsOf(query)).flatMap(({ incremental = [] }) => incremental)
    return { schema: interpreter.schema, calls, post, partsOf, entriesOf }
  }

  test.each([
    [
      "shares an object with the first part",
      `{ ship { id captain { id name } ... ${defer("A")} { captain { id age } } } }`
    ],
    [
      "overlaps another",
      `{ ship { id ... ${defer("A")} { slow captain { id name } } ... ${defer("B")} { captain { id age } } } }`
    ],
    [
      "overlaps one at another depth",
      `{ ship { id captain { id ... ${defer("A")} { id age } } } ... ${defer("B")} { ship { id slow captain { id age name } } } }`
    ],
    ["has nothing new but an inner one", `{ ship { id ... ${defer("A")} { id ... ${defer("B")} { id name } } } }`],
    [
      "spreads what the first part has spread",
      `{ ship { id ...Led ... ${defer("A")} { ...Led captain { age } } } } fragment Led on Ship { captain { id name } }`
    ],
    [
      "reaches into lists",
      `{ ships { id crew { id } ... ${defer("A")} { crew { id name ... ${defer("B")} { age } } } } }`
    ],
    [
      "selects on the members of a union",
      `{ crafts { __typename ... on Ship { id } ... on Raft { id } }
         ... ${defer("A")} { crafts { __typename ... on Ship { id name } ... on Raft { id ... ${defer("B")} { logs } } } } }`
    ],
    [
      "is in a streamed item",
      `{ ship { id crew @stream(label: "Q$stream$S", initialCount: 1) { id name ... ${defer("A")} { name age } } } }`
    ],
    [
      "has a stream",
      `{ ship { id ... ${defer("A")} { id crew @stream(label: "Q$stream$S", initialCount: 1) { id ... ${defer("B")} { age } } } } }`
    ]
  ])("Relay reads a fragment that %s", async (_, query) => {
    const { schema, post, partsOf } = await serve()
    const { data } = await (await post({ query })).json()
    expect(await readByRelay(schema, query, await partsOf(query))).toEqual({ data, isMissingData: false })
  })

  test("Relay reads random nestings and overlaps as it would read the whole response", async () => {
    const { schema, post, partsOf } = await serve()
    let seed = 7
    let labels = 0
    const below = (n) => (seed = (seed * 48_271) % 2_147_483_647) % n
    const select = (leaves, links, depth) => {
      const one = () => {
        const choice = below(depth > 0 ? 4 : 1)
        if (choice === 1 && links.length > 0) return `${links[below(2)]} ${select(["name", "age"], [], depth - 1)}`
        return choice > 1 ? `... ${defer(labels++)} ${select(leaves, links, depth - 1)}` : leaves[below(2)]
      }
      return `{ id ${one()} ${one()} ${one()} }`
    }
    for (let run = 0; run < 25; run++) {
      const query = `{ ships ${select(["name", "slow"], ["captain", "crew"], 3)} }`
      const { data } = await (await post({ query })).json()
      const parts = await partsOf(query)
      expect(await readByRelay(schema, query, parts), query).toEqual({ data, isMissingData: false })
      const sent = parts.flatMap(({ incremental = [] }) => incremental.map(({ label, path }) => `${label} ${path}`))
      expect(new Set(sent).size, query).toBe(sent.length)
    }
  })

  test("a fragment is sent without a field that a wrapper has taken out of a part", async () => {
    const hide = (entry) => ({ ...entry, data: Struct.omit(entry.data, ["name"]) })
    const hideAll = Stream.map((part) => ({ ...part, incremental: part.incremental.map(hide) }))
    const wrapper = Wrapper.make({
      execute: (_, next) => Effect.map(next, (response) => Wrapper.mapParts(response, hideAll))
    })
    const { entriesOf } = await serve({ wrappers: [wrapper] })
    expect(await entriesOf("{ ship { id ... @defer { id name slow } } }")).toEqual([
      { path: ["ship"], data: { id: "ship1", slow: "slow" } }
    ])
  })

  test("each fragment is sent once with its own fields, as soon as it has them, and no resolver runs twice", async () => {
    const { entriesOf, calls } = await serve()
    const query = `{ ship { id name ... @defer(label: "a") { slow captain { id } } ... @defer { id c: name captain { age } } } }`
    expect(await entriesOf(query)).toEqual([
      { path: ["ship"], data: { id: "ship1", c: "Ship 1", captain: { age: 30 } } },
      { path: ["ship"], label: "a", data: { slow: "slow", captain: { id: "sailor0" } } }
    ])
    expect(calls.captain).toBe(1)
  })

  test("type conditions hold without __typename, and so do @skip and `if`", async () => {
    const { entriesOf } = await serve()
    const query = `{ crafts { ... on Raft @defer { logs id @skip(if: true) } ... on Ship @defer(if: false) { name } } }`
    expect(await entriesOf(query)).toEqual([{ path: ["crafts", 1], data: { logs: 9 } }])
  })

  test("an error is sent once, and a fragment that fails takes only those inside it along", async () => {
    const { entriesOf } = await serve()
    const query = `{ ship { id ... @defer(label: "a") { name broken } ... @defer(label: "b") { broken slow }
      ... @defer(label: "c") { name vital ... @defer(label: "d") { id } } } }`
    const errorAt = (name) => [expect.objectContaining({ path: ["ship", name] })]
    expect((await entriesOf(query)).toSorted((a, b) => a.label.localeCompare(b.label))).toEqual([
      { path: ["ship"], label: "a", data: { name: "Ship 1", broken: null }, errors: errorAt("broken") },
      { path: ["ship"], label: "b", data: { broken: null, slow: "slow" } },
      { path: ["ship"], label: "c", data: null, errors: errorAt("vital") }
    ])
  })

  test("repeated fields count towards the limits", async () => {
    const { entriesOf } = await serve({ limits: { maxValues: 100 } })
    const query = (times) => `{ ship { ${"... @defer { crew { id name age } }".repeat(times)} } }`
    expect(await entriesOf(query(3))).toHaveLength(3)
    const entries = await entriesOf(query(20))
    expect(entries.length).toBeLessThan(10)
    expect(entries.at(-1).errors[0].message).toContain("maxValues")
  })
})
