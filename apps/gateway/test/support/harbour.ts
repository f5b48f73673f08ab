// Three subgraphs of a harbour: `fleet` and `port` are code first, and `customs` is schema first.
import { Api, Directive } from "@sycorax/graphql-server"
import { Federation } from "@sycorax/graphql-server/federation"
import { Schema } from "effect"

const { Int, String: Text } = Schema
const named = (name: string, ...directives: ReadonlyArray<Directive.Use>) => Api.annotations({ name, directives })
const marked = (...directives: ReadonlyArray<Directive.Use>) => Api.annotations({ directives })

const audited = Directive.make("audited", { locations: ["FIELD_DEFINITION"], args: { by: Text } })

const Position = Schema.Struct({ north: Int, east: Int }).annotate(named("Position", Federation.shareable()))

const Ship = Schema.Struct({
  id: Int,
  callSign: Text,
  name: Text.annotateKey(marked(Federation.shareable(), Federation.tag({ name: "public" }))),
  tonnage: Int,
  status: Text,
  insurer: Text.annotateKey(marked(Federation.inaccessible()))
}).annotate(named("Ship"))
const Berth = Schema.Struct({ quay: Text, number: Int, depth: Int }).annotate(named("Berth"))
const Cabin = Schema.Struct({ ship: Ship, door: Int, bunks: Int }).annotate(named("Cabin"))

class Crate extends Schema.Class<Crate>("Crate")({ id: Int, slats: Int }) {}
class Barrel extends Schema.Class<Barrel>("Barrel")({ id: Int, litres: Int }) {}
const Cargo = Schema.Union([Crate, Barrel]).annotate(Api.annotations({ name: "Cargo", kind: "interface" }))

const ships = [
  { id: 1, callSign: "PTRL", name: "Petrel", tonnage: 300, status: "unknown", insurer: "Mutual" },
  { id: 2, callSign: "SKUA", name: "Skua", tonnage: 500, status: "unknown", insurer: "Mutual" }
]
const berths = [
  { quay: "North", number: 1, depth: 6 },
  { quay: "South", number: 1, depth: 9 },
  { quay: "South", number: 2, depth: 12 }
]
const cabins = ships.flatMap((ship) => [1, 2].map((door) => ({ ship, door, bunks: ship.id * 10 + door })))
const crate = new Crate({ id: 1, slats: 8 })
const barrel = new Barrel({ id: 2, litres: 160 })

const byId = <A extends { readonly id: number }>(type: Schema.Codec<A, unknown>, rows: ReadonlyArray<A>) =>
  Federation.entity(type, {
    key: "id",
    representation: { id: Int },
    resolve: ({ id }) => rows.find((row) => row.id === id) ?? null
  })

const fleet = Api.merge(
  Api.declare({
    directives: [
      Federation.link({ url: "https://harbour.example/audit/v1.0", import: ["@audited"] }),
      Federation.composeDirective({ name: "@audited" })
    ]
  }),
  Api.query((field) => ({
    ships: field(Schema.Array(Ship), { directives: [audited({ by: "pilot" })], resolve: () => ships }),
    cargo: field(Schema.Array(Cargo), { resolve: () => [crate, barrel] }),
    anchorage: field(Position, { resolve: () => ({ north: 1, east: 2 }) })
  })),
  byId(Ship, ships),
  Federation.entity(Ship, {
    key: "callSign",
    representation: { callSign: Text },
    resolve: ({ callSign }) => ships.find((ship) => ship.callSign === callSign) ?? null
  }),
  Federation.entity(Berth, {
    key: "quay number",
    representation: { quay: Text, number: Int },
    resolve: ({ quay, number }) => berths.find((berth) => berth.quay === quay && berth.number === number) ?? null
  }),
  Federation.entity(Cabin, {
    key: "ship { id } door",
    representation: { ship: Schema.Struct({ id: Int }), door: Int },
    resolve: ({ ship, door }) => cabins.find((cabin) => cabin.ship.id === ship.id && cabin.door === door) ?? null
  }),
  byId(Cargo, [crate, barrel]),
  byId(Crate, [crate]),
  byId(Barrel, [barrel])
)

const external = marked(Federation.external())
const Visitor = Schema.Struct({
  id: Int,
  name: Text.annotateKey(external),
  tonnage: Int.annotateKey(external)
}).annotate(named("Ship"))
const BerthKey = Schema.Struct({ quay: Text, number: Int }).annotate(
  named("Berth", Federation.key({ fields: "quay number", resolvable: false }))
)
const CabinKey = Schema.Struct({ ship: Visitor, door: Int }).annotate(
  named("Cabin", Federation.key({ fields: "ship { id } door", resolvable: false }))
)

// The name and the tonnage differ from the fleet's, so an answer shows which subgraph gave it.
const visitor = (id: number, tonnage = 0) => ({ id, name: `Visitor ${id}`, tonnage })

const port = Api.merge(
  Api.query((field) => ({
    arrivals: field(Schema.Array(Visitor), { resolve: () => [visitor(2), visitor(1)] }),
    announced: field(Visitor, { directives: [Federation.provides({ fields: "name" })], resolve: () => visitor(1) }),
    freeBerth: field(BerthKey, { resolve: () => ({ quay: "South", number: 1 }) }),
    bookedCabin: field(CabinKey, { resolve: () => ({ ship: visitor(2), door: 1 }) }),
    lighthouse: field(Position, { resolve: () => ({ north: 3, east: 4 }) })
  })),
  Federation.entity(Visitor, {
    key: "id",
    representation: { id: Int, tonnage: Schema.optionalKey(Int) },
    resolve: ({ id, tonnage }) => visitor(id, tonnage)
  }),
  Api.extend(Visitor, (field) => ({
    dues: field(Int, { directives: [Federation.requires({ fields: "tonnage" })], resolve: (ship) => ship.tonnage * 2 }),
    status: field(Text, { directives: [Federation.override({ from: "fleet" })], resolve: () => "moored" })
  }))
)

const customs = Api.fromSDL(
  `type Query { suspect: Ship!, seized: [Cargo!]! }
   type Ship @key(fields: "callSign", resolvable: false) { callSign: String! }
   type Cargo @key(fields: "id") @interfaceObject { id: Int!, duty: Int! }`,
  {
    Query: { suspect: () => ({ callSign: "SKUA" }), seized: () => [{ id: 2 }, { id: 1 }] },
    Cargo: {
      __resolveReference: Federation.reference({ representation: { id: Int }, resolve: ({ id }) => ({ id }) }),
      duty: ({ id }: { id: number }) => id * 7
    }
  }
)

export const harbour = {
  fleet: Federation.subgraph(fleet),
  port: Federation.subgraph(port),
  customs: Federation.subgraph(customs)
}
