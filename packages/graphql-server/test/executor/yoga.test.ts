import { useDeferStream } from "@graphql-yoga/plugin-defer-stream"
import { useSycorax } from "@sycorax/graphql-server/envelop"
import { Effect } from "effect"
import * as graphql from "graphql"
import * as yoga from "graphql-yoga"
import { expect, it } from "vitest"
import { json, schemaOf } from "./support.ts"
import { yogaSuite } from "./yogaSuite.ts"

const serve = yogaSuite(yoga)

/** What a client has after the last part, in either format. */
const assemble = ([{ data, ...first }, ...later]) => {
  const at = (path) => path.reduce((value, key) => value[key], data)
  const parts = [first, ...later]
  const pending = new Map(parts.flatMap((part) => part.pending ?? []).map(({ id, path }) => [id, path]))
  const entries = later.flatMap((part) => part.incremental ?? [])
  for (const { id, path, subPath = [], items, data } of entries) {
    if (items) at(pending.get(id) ?? path.slice(0, -1)).push(...items)
    else Object.assign(at([...(pending.get(id) ?? path), ...subPath]), data)
  }
  const errors = entries.flatMap((entry) => entry.errors ?? []).map((error) => JSON.stringify(error))
  return { data, errors: errors.sort(), hasIds: pending.size > 0, hasNext: parts.at(-1).hasNext }
}

it.runIf(graphql.versionInfo.major >= 17).each([
  ["multipart/mixed", false],
  ["multipart/mixed;deferSpec=20220824", false],
  ["multipart/mixed;incrementalSpec=v0.2", true]
])("delivers @defer and @stream to a client that accepts %s", async (accept, hasIds) => {
  const query = `{ ships @stream(initialCount: 1) { id } all: ships { id ... @defer { name fails } }
    ... @defer(label: "l") { secret many } }`
  const observe = async (plugins) => {
    const response = await (await serve([...plugins, useDeferStream()])).post({ query }, accept)
    const parts = (await response.text()).match(/^\{.*\}(?=\r?$)/gm).map((part) => JSON.parse(part))
    return { type: response.headers.get("content-type"), first: json(parts[0].data), ...assemble(parts) }
  }
  const ours = await observe([useSycorax()])
  expect(ours).toEqual(await observe([]))
  expect(ours).toMatchObject({ hasIds, hasNext: false, first: { ships: [{ id: 1 }] } })
})

it.runIf(graphql.versionInfo.major < 17)("answers @defer and @stream in one piece on graphql 16", async () => {
  const { overHttp } = await serve([useSycorax(), useDeferStream()])
  const { results } = await overHttp({ query: `{ ships @stream { ... @defer { name } } }` }, "text/event-stream")
  expect(results).toEqual([{ data: { ships: [{ name: "n1" }, { name: "n2" }] } }])
})

it("runs under Envelop alone, where errors stay as graphql-js gives them", async () => {
  const { envelop, useEngine, useSchema } = await import("@envelop/core")
  const schema = schemaOf(`type Query { twice(n: Int!): Int many: Int effect: Int }`, {
    Query: { many: () => new AggregateError([new Error("One.")], "Many."), effect: () => Effect.succeed(1) }
  })
  const run = async (plugins, query) => {
    const { execute, parse } = envelop({ plugins: [useEngine(graphql), useSchema(schema), ...plugins] })()
    return json(await execute({ schema, document: parse(query) }))
  }
  for (const query of [`{ many }`, `query ($n: Int!) { twice(n: $n) }`])
    expect(await run([useSycorax()], query)).toEqual(await run([], query))
  expect(await run([useSycorax()], `{ effect }`)).toEqual({ data: { effect: 1 } })
})
