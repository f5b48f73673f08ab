import { Api, Wrapper } from "@sycorax/graphql-server"
import { Guard } from "@sycorax/graphql-server/wrappers"
import { Effect, Exit, Option, Result, Schema } from "effect"
import { GraphQLError } from "graphql"
import { expect, test, vi } from "vitest"
import { faultsOf, range, serve } from "../trust/support.ts"

const Ship = Schema.Struct({ id: Schema.Int }).annotate({ identifier: "Ship" })
class Sunk extends Schema.TaggedError()("Sunk", {}) {}

const fleet = (config, size = 3) =>
  Api.merge(
    Api.query((field) => ({
      ships: field(Schema.Array(Schema.NullOr(Ship)), { resolve: () => range(size, (id) => ({ id })) })
    })),
    Api.extend(Ship, (field) => ({
      tons: field(Schema.OptionFromNullOr(Schema.Int), { args: { times: Schema.FiniteFromString }, ...config }),
      fatal: field(Schema.Int, { resolve: () => Effect.delay(Effect.fail(new GraphQLError("Fatal.")), 1) })
    }))
  )
const query = '{ ships { tons(times: "2") } }'
const tons = (ships, { times }) => ships.map(({ id }) => Option.some(id * times))
const tonsIn = ({ data }) => data.ships.map((ship) => ship.tons)

test.each([
  ["values", tons],
  ["a Promise", async (ships, args) => tons(ships, args)],
  ["an Effect", Effect.fn("tons")((ships, args) => Effect.delay(Effect.succeed(tons(ships, args)), 1))],
  ["a Promise with a context", (ships, args, { run }) => run(Effect.succeed(tons(ships, args)))]
])("one call with decoded arguments gives %s for all the parents", async (_, resolve) => {
  const resolveAll = vi.fn(resolve)
  expect(tonsIn(await serve(fleet({ resolveAll }, 10_000)).ask(query))).toEqual(range(10_000, (id) => id * 2))
  expect(resolveAll).toHaveBeenCalledOnce()
})

test("one parent fails alone, as an error or as data, and counts as a failure", async () => {
  const resolveAll = () => [
    Result.succeed(Option.some(1)),
    Result.fail(new Sunk()),
    Exit.die("lost"),
    Exit.succeed(Option.none())
  ]
  const reports = []
  const wrappers = [Wrapper.make({ fieldReports: (found) => Effect.sync(() => reports.push(...found)) })]
  const response = await serve(fleet({ errors: [Sunk], resolveAll }, 4), { wrappers }).ask(query)
  expect(tonsIn(response)).toEqual([1, null, null, null])
  expect(response.errors.map(({ path, extensions }) => [path[1], extensions.code])).toEqual([
    [1, "Sunk"],
    [2, "INTERNAL_SERVER_ERROR"]
  ])
  expect(reports.find(({ coordinate }) => coordinate === "Ship.tons")).toMatchObject({ calls: 4, failures: 2 })

  const asData = await serve(fleet({ errors: [Sunk], errorUnion: true, resolveAll }, 4)).ask(
    '{ ships { tons(times: "2") { __typename } } }'
  )
  expect(asData.data.ships.map((ship) => ship?.tons.__typename)).toEqual([
    "ShipTonsSuccess",
    "Sunk",
    undefined,
    "ShipTonsSuccess"
  ])
})

test.each([
  ["fails", () => Effect.fail(new Sunk())],
  ["rejects", () => Promise.reject(new Sunk())]
])("if the call %s, every parent does", async (_, resolveAll) => {
  const { errors } = await serve(fleet({ errors: [Sunk], resolveAll })).ask(query)
  expect(errors.map(({ message }) => message)).toEqual(["Sunk", "Sunk", "Sunk"])
})

test("a wrong number of results is a defect that names the field", async () => {
  const { ask, logged } = serve(fleet({ resolveAll: () => [] }))
  expect((await ask(query)).errors).toHaveLength(3)
  expect(logged).toEqual([
    expect.stringContaining('"Ship.tons" must give one result for each parent, but it gave 0 for 3')
  ])
})

test("a resolver that sorts its parents cannot give one the result of another", async () => {
  const resolveAll = (ships, args) =>
    tons(
      ships.sort((a, b) => b.id - a.id),
      args
    )
  expect(tonsIn(await serve(fleet({ resolveAll })).ask(query))).toEqual([null, null, null])
})

test("a guard is asked about each parent, and those that pass make one call", async () => {
  const resolveAll = vi.fn(tons)
  const guard = Guard.authorizeWhere(
    ({ definition }) => definition.name === "tons",
    ({ parent }) => parent.id !== 1
  )
  const api = Api.rename(fleet({ resolveAll }), { "Ship.tons(times:)": "by" })
  expect(tonsIn(await serve(api, { wrappers: [guard] }).ask('{ ships { tons(by: "2") } }'))).toEqual([0, null, 4])
  expect(resolveAll.mock.calls.map(([ships]) => ships)).toEqual([[{ id: 0 }, { id: 2 }]])
})

test("the call is interrupted when nulls have taken all its parents", async () => {
  const interrupted = vi.fn()
  const resolveAll = () => Effect.onInterrupt(Effect.never, () => Effect.sync(interrupted))
  expect((await serve(fleet({ resolveAll })).ask('{ ships { tons(times: "2") fatal } }')).data.ships).toEqual([
    null,
    null,
    null
  ])
  expect(interrupted).toHaveBeenCalledOnce()
})

test("a field has one of the two", () => {
  expect(faultsOf(fleet({ resolve: tons, resolveAll: tons }))).toEqual(["Ship.tons"])
})
