import { Api, Wrapper } from "@sycorax/graphql-server"
import { batchResolver } from "@sycorax/graphql-server/executor"
import { Effect } from "effect"
import { buildSchema } from "graphql"
import { expect, test } from "vitest"
import { refused, Transaction, warehouse } from "./support.ts"

test("hooks nest from the first wrapper inwards, and run for a cached document too", async () => {
  const trace = []
  const tracing = (name) => {
    const around = (step, next) => Effect.suspend(() => (trace.push(`${name} ${step}`), next))
    return Wrapper.make({
      request: (request, next) => around("request", next(request)),
      parse: (text, next) => around("parse", next(text)),
      validate: (_, next) => around("validate", next),
      execute: (_, next) => around("execute", next),
      introspection: (_, next) => around("introspection", next),
      rootField: (_, next) => around("root", next),
      field: ({ definition }) => (definition.name === "crate" ? (_, next) => around("field", next) : undefined)
    })
  }
  const { run } = warehouse([tracing("a"), tracing("b")])
  const steps = ["request", "parse", "validate", "execute", "root", "field"].flatMap((step) => [
    `a ${step}`,
    `b ${step}`
  ])
  expect([await run("{ crate { id } }"), await run("{ crate { id } }")]).toEqual(
    Array(2).fill({ data: { crate: { id: 9 } } })
  )
  expect(trace).toEqual([...steps, ...steps])
})

test("an outer wrapper sees a refusal as a response, and a defect is masked", async () => {
  const marking = Wrapper.make({
    execute: (_, next) => Effect.map(next, (response) => ({ ...response, extensions: { seen: true } }))
  })
  const refusing = Wrapper.make({ execute: () => Effect.fail(Wrapper.refusal("No.", { code: "NO", status: 418 })) })
  expect(await warehouse([marking, refusing]).reply("{ slow }")).toMatchObject({
    status: 418,
    response: { ...refused({ code: "NO" }), extensions: { seen: true } }
  })
  const { run, logged } = warehouse([Wrapper.make({ parse: () => Effect.die("secret") })])
  expect([await run("{ slow }"), logged]).toEqual([refused({ code: "INTERNAL_SERVER_ERROR" }), ["The request failed."]])
})

const transactional = (ends, commit = Effect.void) =>
  Wrapper.make({
    rootField: ({ responseName }, next) =>
      Effect.provideService(next, Transaction, responseName).pipe(
        Effect.tap(commit),
        Effect.onExit((exit) => Effect.sync(() => ends.push(`${responseName} ${exit._tag}`)))
      )
  })

test("a root field, its selection and their batches all use the wrapper's transaction", async () => {
  const ends = []
  const { run, calls } = warehouse([transactional(ends)])
  expect(
    await run("mutation { a: addCrate { tags { text } broken } __typename b: addCrate { tags { text } fatal } }")
  ).toMatchObject({
    data: { a: { tags: [{ text: "tag 4" }], broken: null }, __typename: "Mutation", b: null },
    errors: [{ path: ["a", "broken"] }, { path: ["b", "fatal"] }]
  })
  expect(calls.slice(0, 3)).toEqual(["add in a", "tags 4 in a", "add in b"])
  expect(ends).toEqual(["a Success", "b Failure"])
})

test("a failed commit is the field's masked error", async () => {
  const { run, logged } = warehouse([transactional([], Effect.fail("deadlock"))])
  expect(await run("mutation { addCrate { id } }")).toMatchObject({
    data: { addCrate: null },
    errors: [{ message: "Internal server error.", path: ["addCrate"] }]
  })
  expect(logged).toEqual(["The field Mutation.addCrate failed."])
})

test("wrapped root fields of a query share batches, and a null at the root interrupts the others", async () => {
  const { run, calls } = warehouse([Wrapper.make({ rootField: (_, next) => next })])
  await run("{ crate { tags { text } } crates(first: 1) { tags { text } } }")
  expect(calls.filter((call) => call.startsWith("tags"))).toEqual(["tags 9,1 in none"])
  expect(await run("{ slow crate { fatal } }")).toMatchObject({ data: null, errors: [{ message: "Fatal." }] })
  expect(calls.at(-1)).toBe("interrupted in none")
})

const pausing = Wrapper.make({
  field:
    () =>
    ({ parent }, next) =>
      Effect.delay(next, parent?.id ?? 0)
})

test("field wrappers keep a batch together, even when they wait", async () => {
  const { run, calls } = warehouse([pausing], { maxWait: "5 seconds" })
  await run("{ crates { tags { text } } }")
  expect(calls).toEqual(["crates in none", "tags 1,2,3 in none"])
})

test("a batch resolver under a field wrapper is still called once", async () => {
  const schema = buildSchema("type Query { items: [Item] } type Item { double(by: Int): Int }")
  const sizes = []
  schema.getQueryType().getFields().items.resolve = () => [{ id: 1 }, { id: 2 }]
  schema.getType("Item").getFields().double.resolve = batchResolver(
    (items, { by }) => (sizes.push(items.length), items.map(({ id }) => id * by))
  )
  const response = await Effect.runPromise(
    Effect.flatMap(
      Api.interpreter(Api.fromSchema(schema), { wrappers: [pausing], maxWait: "5 seconds" }),
      (interpreter) => interpreter.execute({ query: "{ items { a: double(by: 2) b: double(by: 3) } }" })
    )
  )
  expect([response, sizes]).toEqual([
    {
      data: {
        items: [
          { a: 2, b: 3 },
          { a: 4, b: 6 }
        ]
      }
    },
    [2, 2]
  ])
})

test("the events of a subscription run with the services of its wrappers", async () => {
  const { events, calls } = warehouse([
    Wrapper.make({ execute: (_, next) => Effect.provideService(next, Transaction, "t") })
  ])
  await events("subscription { audits { tags { text } } }")
  expect(calls).toEqual(["audits in t", "tags 1 in t", "tags 2 in t"])
})
