import { batchResolver, lookAhead } from "@sycorax/graphql-server/executor"
import Fastify from "fastify"
import mercurius from "mercurius"
import { expect, it, onTestFinished } from "vitest"

it.each([0, 1])("lookAhead and batchResolver work under Mercurius's own executors, with jit at %i", async (jit) => {
  const seen = []
  const app = Fastify().register(mercurius, {
    jit,
    schema: `type Query { ships: [Ship] } type Ship { tons(times: Int): Int }`,
    resolvers: {
      Query: {
        ships: (_, __, ___, info) => {
          seen.push(lookAhead(info).selections.map(({ alias, args }) => [alias, args]))
          return [{ id: 1 }, { id: 2 }]
        }
      },
      Ship: { tons: batchResolver((ships, { times }) => ships.map(({ id }) => id * times)) }
    }
  })
  onTestFinished(() => app.close())
  const payload = { query: `query ($n: Int) { ships { t: tons(times: $n) } }`, variables: { n: 3 } }
  for (let round = 0; round < 3; round++) {
    const response = await app.inject({ method: "POST", url: "/graphql", payload })
    expect([response.json(), seen.pop()]).toEqual([{ data: { ships: [{ t: 3 }, { t: 6 }] } }, [["t", { times: 3 }]]])
  }
})
