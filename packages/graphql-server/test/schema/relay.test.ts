import { Api, Relay } from "@sycorax/graphql-server"
import { Effect, Schema } from "effect"
import { describe, expect, test } from "vitest"
import { counted, range } from "../executor/support.ts"
import { run, sdl } from "./support.ts"

class Ship extends Schema.Class<Ship>("Ship")({ id: Schema.Int }) {}
class Port extends Schema.Class<Port>("Port")({ code: Schema.String }) {}

const ships = range(5).map((id) => new Ship({ id }))
const pageOfShips = Relay.paged({ name: "ships", key: Schema.Int, keyOf: (ship) => ship.id, maxSize: 4 })
const read = ({ after = -1, before = 99, direction, limit }) => {
  const rows = ships.filter(({ id }) => id > after && id < before)
  return Effect.succeed((direction === "forward" ? rows : rows.toReversed()).slice(0, limit))
}
const api = Api.query((field) => ({
  array: field(Relay.connection(Ship), {
    args: Relay.args,
    resolve: (args) => Relay.fromArray(ships, args, { maxSize: 4 })
  }),
  paged: field(Relay.connection(Ship), { args: Relay.args, resolve: (args) => pageOfShips(args, read) })
}))

describe.each(["array", "paged"])("a connection (%s)", (name) => {
  const page = async (args: string) => {
    const { data, errors } = await run(
      api,
      `{ page: ${name}${args} { edges { cursor node { id } } nodes { id } pageInfo { hasPreviousPage hasNextPage startCursor endCursor } } }`
    )
    if (errors) return errors[0].extensions
    const { edges, nodes, pageInfo } = data.page
    expect([nodes, pageInfo.endCursor]).toEqual([edges.map(({ node }) => node), edges.at(-1)?.cursor ?? null])
    return { ...pageInfo, ids: nodes.map(({ id }) => id) }
  }

  test("pages forward and backward", async () => {
    const first = await page("(first: 3)")
    expect(first).toMatchObject({ ids: [0, 1, 2], hasPreviousPage: false, hasNextPage: true })
    const second = await page(`(first: 2, after: "${first.endCursor}")`)
    expect(second).toMatchObject({ ids: [3, 4], hasPreviousPage: true, hasNextPage: false })
    expect(await page(`(last: 2, before: "${second.startCursor}")`)).toMatchObject({
      ids: [1, 2],
      hasPreviousPage: true,
      hasNextPage: true
    })
    expect(await page(`(after: "${first.startCursor}", before: "${second.startCursor}")`)).toMatchObject({
      ids: [1, 2]
    })
    expect([(await page("")).ids, (await page("(last: 1)")).ids, (await page("(first: 0)")).ids]).toEqual([
      [0, 1, 2, 3],
      [4],
      []
    ])
  })

  test.each([
    ["first: -1", "first"],
    ["last: 5", "last"],
    ["first: 1, last: 1", "last"],
    ['after: "!"', "after"],
    ['before: "WyJvdGhlciIsMV0"', "before"]
  ])("refuses %s", async (args, path) => {
    expect(await page(`(${args})`)).toEqual({ code: "BAD_USER_INPUT", argumentPath: [path] })
  })
})

test("connections are named after their nodes", () => {
  expect(sdl(api)).toContain("type ShipConnection { edges: [ShipEdge!]! nodes: [Ship!]! pageInfo: PageInfo! }")
})

test("node finds any object again by its global id, in batches", async () => {
  const [Ships, Ports] = [counted("Ships", (id) => ships[id]), counted("Ports", (code) => new Port({ code }))]
  const ShipId = Relay.globalId(Ship, Schema.Int)
  const withNodes = Api.merge(
    api,
    Api.query((field) => ({
      key: field(Schema.Int, { args: { id: ShipId }, resolve: ({ id }) => id }),
      port: field(Port, { resolve: () => new Port({ code: "p" }) })
    })),
    Relay.nodes([
      Relay.nodeType(Ship, { key: Schema.Int, keyOf: (ship) => ship.id, find: Ships.find }),
      Relay.nodeType(Port, { key: Schema.String, keyOf: (port) => port.code, find: Ports.find })
    ])
  )
  const { data } = await run(withNodes, `{ array { nodes { id } } port { id } }`)
  const ids = [data.array.nodes[1].id, data.port.id, "nonsense", Schema.encodeSync(ShipId)(9)]
  const query = `query ($ids: [ID!]!, $id: ID!) { nodes(ids: $ids) { id ... on Port { code } } node(id: $id) { __typename } key(id: $id) }`
  expect(await run(withNodes, query, { ids, id: ids[0] })).toEqual({
    data: { nodes: [{ id: ids[0] }, { id: ids[1], code: "p" }, null, null], node: { __typename: "Ship" }, key: 1 }
  })
  expect(Ships.calls).toEqual([[1, 9]])
  expect((await run(withNodes, `query ($id: ID!) { key(id: $id) }`, { id: ids[1] })).errors[0].message).toContain(
    "not the id of a Ship"
  )
})
