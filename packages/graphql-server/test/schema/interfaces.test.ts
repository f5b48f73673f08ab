import { Api } from "@sycorax/graphql-server"
import { Schema } from "effect"
import { describe, expect, test } from "vitest"
import { faults, run, sdl } from "./support.ts"

const asInterface = (name: string, more = {}) => Api.annotations({ name, kind: "interface", ...more })
const described = (description: string) => Schema.String.annotateKey({ description })

describe("an interface from a struct", () => {
  const Entity = Schema.Struct({ id: Schema.Int }).annotate(asInterface("Entity"))
  const Named = Schema.Struct({
    id: Schema.Int,
    name: described("Its own."),
    agreed: Schema.String,
    disputed: Schema.String
  }).annotate(asInterface("Named", { implements: [Entity] }))
  const keys = (disputed: string) => ({
    id: Schema.Int,
    name: described("Theirs."),
    agreed: described("Agreed."),
    disputed: described(disputed)
  })
  class Ship extends Schema.Class<Ship>("Ship")(keys("First."), Api.annotations({ implements: [Named] })) {}
  class Pilot extends Schema.Class<Pilot>("Pilot")({ ...keys("Second."), rank: Schema.Int }) {}
  const common = { id: 1, name: "n", agreed: "", disputed: "" }

  const api = Api.merge(
    Api.query((field) => ({
      all: field(Schema.Array(Entity), { resolve: () => [new Ship(common), new Pilot({ ...common, rank: 2 })] })
    })),
    Api.declare({ types: [Ship] }),
    Api.extend(Entity, (field) => ({
      label: field(Schema.String, { resolve: ({ id }) => `entity ${id}` }),
      url: field(Schema.String, { resolve: ({ id }) => `/${id}` })
    })),
    Api.extend(Named, (field) => ({ label: field(Schema.String, { resolve: ({ name }) => `named ${name}` }) })),
    Api.extend(Pilot, (field) => ({ url: field(Schema.String, { resolve: () => "/pilot" }) }), { implements: [Named] })
  )

  test("may implement another, and its resolvers serve the types that have none of their own", async () => {
    expect(sdl(api)).toContain("type Ship implements Named & Entity {")
    expect(await run(api, `{ all { __typename label url ... on Pilot { rank } } }`)).toEqual({
      data: {
        all: [
          { __typename: "Ship", label: "named n", url: "/1" },
          { __typename: "Pilot", label: "named n", url: "/pilot", rank: 2 }
        ]
      }
    })
  })

  test("describes a field itself, or as all its implementers do, or not at all", () => {
    expect(sdl(api)).toContain(
      'interface Named implements Entity { id: Int! """Its own.""" name: String! """Agreed.""" agreed: String! disputed: String! '
    )
  })

  test("is in the schema when only the members of a union lead to it", async () => {
    const through = Api.query((field) => ({
      any: field(Schema.Union([Ship, Pilot]), { resolve: () => new Ship(common) })
    }))
    expect(await run(through, `{ any { ... on Named { name } } }`)).toEqual({ data: { any: { name: "n" } } })
  })

  test("reports a missing field, rival resolvers and what is no interface, together", () => {
    const [Left, Right] = ["Left", "Right"].map((name) => Schema.Struct({ id: Schema.Int }).annotate(asInterface(name)))
    const tagged = (name: string, fields, interfaces) =>
      Schema.TaggedStruct(name, fields).annotate(Api.annotations({ implements: interfaces }))
    const types = [
      tagged("Lacking", { other: Schema.Int }, [Entity]),
      tagged("Both", { id: Schema.Int }, [Left, Right]),
      tagged("Wrong", { id: Schema.Int }, [Pilot])
    ]
    const sides = [Left, Right].map((side) =>
      Api.extend(side, (field) => ({ side: field(Schema.Int, { resolve: () => 1 }) }))
    )
    expect(
      faults(
        Api.merge(
          Api.query((field) => ({ a: field(Schema.Int, { resolve: () => 1 }) })),
          Api.declare({ types }),
          ...sides
        )
      )
    ).toEqual({
      "Entity.id": expect.stringContaining("Lacking does not provide it"),
      "Both.side": expect.stringContaining('Both "Left" and "Right"'),
      Wrong: expect.stringContaining('"Pilot" is not an interface')
    })
  })
})

describe("an interface from a tagged union", () => {
  const Vessel = Schema.TaggedUnion({
    Boat: { name: Schema.String, tons: Schema.Int, oars: Schema.Int },
    Barge: { name: Schema.String, tons: Schema.NullOr(Schema.Int), oars: Schema.String }
  }).annotate(asInterface("Vessel"))
  const Cart = Schema.TaggedStruct("Cart", { name: Schema.String })
  const boat = { _tag: "Boat", name: "b", tons: 1, oars: 2 }
  const of = (type) => Api.query((field) => ({ one: field(type, { resolve: () => boat }) }))

  test("has the keys that its members share, and implements a union around it", () => {
    const text = sdl(of(Schema.Union([Vessel, Cart]).annotate(asInterface("Vehicle"))))
    expect(text).toContain("interface Vessel implements Vehicle { name: String! tons: Int }")
    expect(text).toContain("type Boat implements Vessel & Vehicle {")
  })

  test("survives as a member of a plain union", async () => {
    expect(await run(of(Schema.Union([Vessel, Cart])), `{ one { ... on Vessel { tons } } }`)).toEqual({
      data: { one: { tons: 1 } }
    })
  })
})
