import { Selection } from "@sycorax/graphql-client"
import { Equal, Hash, HashSet } from "effect"
import { Atom } from "effect/reactivity"
import { buildSchema } from "graphql"
import { expect, test } from "vitest"
import { clientOf, sdl } from "./clientSupport.ts"

const { client } = await clientOf("client-equality", buildSchema(sdl), { scalars: { Instant: "effect#Schema.Date" } })
const { Query, Ship, Sailor, Sighting, Named, $directive$loud: loud } = client

const selections = () => [
  Ship.name,
  Sailor.name,
  Query.echo(),
  Query.echo({ filter: null }),
  Query.echo({ filter: { since: new Date(0) } }),
  Query.echo({ filter: { since: new Date(1) } }),
  Query.echo({ filter: { extra: { a: [1] } } }),
  Query.echo({ filter: { extra: { a: ["1"] } } }),
  Query.ship({ name: "A" }, Ship.name),
  Query.ship({ name: "B" }, Ship.name),
  Query.ship({ name: "A" }, [Ship.name]),
  Query.ship({ name: "A" }, { 0: Ship.name }),
  Selection.all({ a: Ship.name, b: Ship.size }),
  Selection.all({ b: Ship.size, a: Ship.name }),
  Selection.map(Ship.name, String),
  Selection.map(Ship.name, Number),
  Selection.succeed({ a: 1 }),
  Selection.succeed({ a: 2 }),
  Selection.include(Ship.name, true),
  Selection.include(Ship.name, false),
  Selection.skip(Ship.name, true),
  Selection.directive(Ship.name, loud({ level: 1 })),
  Selection.directive(Ship.name, loud({ level: 2 })),
  Sighting.$onSome({ Ship: Ship.name }),
  Sighting.$onSome({ Ship: Ship.size }),
  Named.$on({ Ship: Ship.name, Sailor: Sailor.name }),
  Named.$onSome({ Ship: Ship.name, Sailor: Sailor.name })
]

test("a selection equals one that is made in the same way, and no other", () => {
  const [left, right] = [selections(), selections()]
  expect(left.map((a) => right.flatMap((b, i) => (Equal.equals(a, b) ? [i] : [])))).toEqual(left.map((_, i) => [i]))
  expect(left.map(Hash.hash)).toEqual(right.map(Hash.hash))
  expect(HashSet.size(HashSet.make(...left, ...right))).toBe(left.length)
})

test("an object of arguments may be used again with other values", () => {
  const args = { name: "A" }
  const first = Query.ship(args, Ship.name)
  args.name = "B"
  expect(Equal.equals(first, Query.ship(args, Ship.name))).toBe(false)
})

test("invalid arguments can be compared", () => {
  expect(Equal.equals(Query.ship({ name: 1 }, Ship.name), Query.ship({ name: 2 }, Ship.name))).toBe(false)
})

test("selections key a family of atoms", () => {
  const family = Atom.family((selection) => Atom.make(() => selection))
  const atomOf = (name) => family(Query.ship({ name }, { name: Ship.name }))
  expect(atomOf("A")).toBe(atomOf("A"))
  expect(atomOf("A")).not.toBe(atomOf("B"))
})
