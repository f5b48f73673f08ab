import { execute, subscribe } from "@sycorax/graphql-server/executor"
import * as graphql from "graphql"
import { applyMiddleware } from "graphql-middleware"
import { expect, it } from "vitest"
import { argsOf, json, schemaOf } from "../../../packages/graphql-server/test/executor/support.ts"

const ships = [1, 2].map((id) => ({ id, name: `s${id}`, code: id }))
const schema = applyMiddleware(
  schemaOf(
    `type Ship { id: Int! name: String code: Int! }
     type Query { ships(first: Int): [Ship] } type Mutation { launch: Ship } type Subscription { launched: Ship }`,
    {
      Query: { ships: async (_, { first }) => ships.slice(0, first) },
      Mutation: { launch: () => ships[0] },
      Subscription: {
        launched: {
          async *subscribe() {
            for (const launched of ships) yield { launched }
          }
        }
      }
    }
  ),
  (resolve, source, args, log, info) => {
    log.push(`${info.parentType} ${graphql.responsePathAsArray(info.path)} ${JSON.stringify(args)}`)
    return resolve(source, args, log, info)
  },
  {
    Query: { ships: (resolve, source, args, ...rest) => resolve(source, { first: args.first + 1 }, ...rest) },
    Ship: {
      name: async (resolve, ...rest) => (await resolve(...rest)).toUpperCase(),
      code: async (resolve, ship, ...rest) => (ship.id === 2 ? new Error("Not yours.") : resolve(ship, ...rest))
    }
  }
)

it.each([
  [`{ ships(first: 0) { id name } }`, "S1"],
  [`{ a: ships(first: 1) { name code } b: ships(first: 1) { __typename id } }`, "Not yours."],
  [`mutation { a: launch { name } b: launch { code } }`, "S1"],
  [`subscription { launched { name code } }`, "Not yours."]
])("graphql-middleware sees and answers %s as on graphql-js", async (query, text) => {
  const observe = async (executor) => {
    const log = []
    const run = query.startsWith("sub") ? executor.subscribe : executor.execute
    const result = await run(argsOf(schema, query, { contextValue: log }))
    return { results: json(Symbol.asyncIterator in result ? await Array.fromAsync(result) : result), log: log.sort() }
  }
  const ours = await observe({ execute, subscribe })
  expect(ours).toEqual(await observe(graphql))
  expect(JSON.stringify(ours.results)).toContain(text)
})
