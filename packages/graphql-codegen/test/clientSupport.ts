import { generateClient } from "@sycorax/graphql-codegen"
import { Effect, Stream } from "effect"
import { GraphQLProtocol } from "effect/graphql"
import { buildSchema, graphql } from "graphql"
import { writeFileSync } from "node:fs"
import { join } from "node:path"
import { scratch } from "../../../test/compile.ts"

export const sdl = `
  scalar Instant  scalar Json
  enum Hull { WOOD STEEL }
  interface Named { name: String! }
  type Ship implements Named { name: String! hull: Hull! built: Instant size: Int crew(first: Int! = 2): [Sailor!]! }
  type Sailor implements Named { name: String! ship: Ship size: String }
  type Buoy { size: [[Float!]] }
  union Sighting = Ship | Sailor | Buoy
  input Filter { text: String hull: Hull since: Instant extra: Json any: [Filter!] }
  input Pick @oneOf { name: String not: Pick }
  type Query {
    ship(name: String!): Ship  sightings: [Sighting!]!  named: [Named]
    echo(filter: Filter, pick: Pick): String  broken: Int  fatal: Int!
  }
  type Mutation { ring: Int! }
  type Subscription { bell: Int! }
  directive @loud(level: Int) on FIELD | QUERY`

/** Writes a client into a folder of its own, and imports it. */
export const clientOf = async (name: string, schema, options?) => {
  const folder = scratch(name)
  writeFileSync(join(folder, "client.ts"), generateClient(schema, options))
  return { folder, client: await import(join(folder, "client.ts")) }
}

/** A server in this process, which has moved on: it has one more enum value and one more member. */
export const harbour = () => {
  const schema = buildSchema(`${sdl} extend enum Hull { GLASS } type Whale { size: Int } extend union Sighting = Whale`)
  const sailor = { __typename: "Sailor", name: "Ada", size: "M", ship: () => ship("Tern") }
  const ship = (name) => ({
    __typename: "Ship",
    name,
    hull: name === "New" ? "GLASS" : "WOOD",
    built: name === "Odd" ? "soon" : "2020-01-01T00:00:00.000Z",
    size: 3,
    crew: ({ first }) => Array(first).fill(sailor)
  })
  let rings = 0
  const rootValue = {
    ship: ({ name }) => (name === "" ? null : ship(name)),
    sightings: [ship("Tern"), sailor, { __typename: "Buoy", size: [[1.5], null] }, { __typename: "Whale" }],
    named: [sailor, null, ship("Tern")],
    echo: (args) => JSON.stringify(args),
    broken: () => new Error("Broken."),
    ring: () => ++rings
  }
  const requests = []
  const execute = ({ query, variables, operationName }) =>
    Effect.promise(async () => {
      requests.push({ query, variables })
      const variableValues = JSON.parse(JSON.stringify(variables))
      return {
        body: JSON.parse(
          JSON.stringify(await graphql({ schema, source: query, variableValues, operationName, rootValue }))
        )
      }
    })
  const protocol = {
    execute,
    subscribe: () => Stream.make({ body: { data: { bell: 1 } } }, { body: { data: { bell: 2 } } })
  }
  return {
    requests,
    execute,
    run: (effect) => Effect.runPromise(Effect.provideService(effect, GraphQLProtocol.GraphQLProtocol, protocol))
  }
}
