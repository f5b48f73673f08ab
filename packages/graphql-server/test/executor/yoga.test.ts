import { execute, subscribe } from "@sycorax/graphql-server/executor"
import { Stream } from "effect"
import { createYoga } from "graphql-yoga"
import { once } from "node:events"
import { createServer } from "node:http"
import { expect, it, onTestFinished } from "vitest"
import { counted, schemaOf } from "./support.ts"

it("serves under GraphQL Yoga, which still masks what it would", async () => {
  const Names = counted("Names", (id) => `n${id}`)
  const schema = schemaOf(
    `type Query { ships: [Ship] secret: Int } type Subscription { ship: Ship } type Ship { name: String }`,
    {
      Query: { ships: () => [1, 2], secret: () => JSON.parse("password") },
      Subscription: { ship: { subscribe: () => Stream.make({ ship: 3 }) } },
      Ship: { name: (id) => Names.get(id) }
    }
  )
  const sycorax = {
    onExecute: ({ setExecuteFn, context }) =>
      setExecuteFn((args) => execute({ ...args, abortSignal: context.request.signal })),
    onSubscribe: ({ setSubscribeFn, context }) =>
      setSubscribeFn((args) => subscribe({ ...args, abortSignal: context.request.signal }))
  }
  const server = createServer(createYoga({ schema, plugins: [sycorax], logging: false })).listen(0, "127.0.0.1")
  onTestFinished(() => void server.close())
  await once(server, "listening")
  const send = (query: string, accept: string) =>
    fetch(`http://127.0.0.1:${server.address().port}/graphql`, {
      method: "POST",
      headers: { "content-type": "application/json", accept },
      body: JSON.stringify({ query })
    })

  const { data, errors } = await (await send(`{ ships { name } secret }`, "application/json")).json()
  expect([data.ships, errors[0].message, Names.calls]).toEqual([
    [{ name: "n1" }, { name: "n2" }],
    "Unexpected error.",
    [[1, 2]]
  ])
  expect(await (await send(`subscription { ship { name } }`, "text/event-stream")).text()).toContain(
    '{"data":{"ship":{"name":"n3"}}}'
  )
})
