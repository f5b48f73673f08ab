import * as Sycorax from "@sycorax/graphql-server/executor"
import * as G from "graphql"
import { AsyncLocalStorage } from "node:async_hooks"
import assert from "node:assert/strict"
import { on16 } from "../../versions.ts"
import { merge } from "../merge.ts"
import { randomOperation, randomVariables } from "./operations.ts"
import { seeded } from "./random.ts"
import { randomSchema } from "./schemas.ts"

/** The places whose null an error accounts for. Which of several errors beneath one null is reported may differ. */
const nulledPlaces = ({ data, errors = [] }) => {
  const place = ({ path = [] }) => {
    let depth = 0
    for (let value = data; value !== null && value !== undefined && depth < path.length; depth++)
      value = value[path[depth]]
    return path.slice(0, depth).join(".")
  }
  return [...new Set(errors.map(place))].toSorted()
}

const withoutPropagation = (text: string) =>
  G.parse(text.replace(/^([^{(]*(?:\([^)]*\))?)/, "$1 @experimental_disableErrorPropagation"))

/** An error without its column, which the added directive moves. */
const identity = ({ message, path, extensions, locations }) =>
  JSON.stringify([message, path, extensions, locations?.length])
const allErrors = ({ errors = [], failed }) => [...errors, ...failed.flatMap(({ errors }) => errors)]
const announced = (result) => result.announced?.map(({ path, label }) => JSON.stringify([path, label])).toSorted()

// A fragment that is used twice repeats its labels and streams, which these rules forbid and executors allow.
const mergeable = G.specifiedRules.filter(({ name }) => !/Overlapping|Label/.test(name))

/** Set while graphql-js is at work. */
export const inReference = new AsyncLocalStorage()

/** What an execution's getters and resolvers see: how often each is used, and whether paths lead to their parents' own. */
const observer = () => {
  const paths = new Map()
  const strayPaths = []
  const onInfo = ({ path }) => {
    for (let step = path; step !== undefined; step = step.prev) {
      const text = G.responsePathAsArray(step).join()
      if ((paths.get(text) ?? step) !== step) strayPaths.push(text)
      paths.set(text, step)
    }
  }
  return { reads: new Map(), strayPaths, onInfo }
}

const schemas = new Map()

/** Runs one random case in both executors, and throws if they differ. Says what kind of case it was. */
export const compare = async (seed: number) => {
  const random = seeded(Math.imul(seed + 1, 2_654_435_761))
  const incremental = !on16 && seed % 3 === 0
  const schemaSeed = Math.floor(seed / 30) * 2 + Number(incremental)
  if (!schemas.has(schemaSeed)) schemas.set(schemaSeed, randomSchema(schemaSeed, incremental))
  schemas.delete(schemaSeed - 4)
  const { schema, classes, hasBatches } = schemas.get(schemaSeed)
  const { text, rootType } = randomOperation(random, schema, incremental)
  const document = G.parse(text)
  if (seed % 10 === 0) assert.deepEqual(G.validate(schema, document, mergeable), [], text)
  const mood = { schema, classes, failing: random.pick([0, 3, 10, 25]), waiting: random.pick([0, 0, 15, 60]) }
  const reuses = mood.waiting === 0 && !incremental && !hasBatches
  const kinds = new Set()

  // One document is run four times, so its plan is cold, then warm with other variables, then generated.
  for (let round = 0, variableValues; round < 4; round++) {
    if (round % 2 === 0 || random.chance(30)) variableValues = randomVariables(random)
    const seen = []
    const run = (executor, effects: boolean, given = document) => {
      const { reads, onInfo } = (seen[seen.length] = observer())
      const contextValue = { ...mood, reuses, effects, reads, onInfo }
      const args = {
        schema,
        document: given,
        variableValues,
        contextValue,
        rootValue: new classes[rootType](contextValue, seed + round)
      }
      return incremental ? executor.experimentalExecuteIncrementally(args) : executor.execute(args)
    }
    const reference = (given) => inReference.run(true, async () => merge(await run(G, false, given)))
    try {
      const expected = await reference(document)
      const result = run(Sycorax, true)
      if (mood.waiting === 0) assert(!(result instanceof Promise), "the result is not synchronous")
      const actual = await merge(await result)

      assert.equal(actual.initial, expected.initial)
      assert.deepEqual(announced(actual), announced(expected))
      assert.deepEqual(actual.data, expected.data)
      assert.deepEqual(nulledPlaces(actual), nulledPlaces(expected))
      assert.equal(actual.failed.length > 0, expected.failed.length > 0)
      const known = new Set(allErrors(expected).map((error) => JSON.stringify(error)))
      const others = allErrors(actual).filter((error) => !known.has(JSON.stringify(error)))
      if (on16) {
        // graphql 16 cannot be told to look past a null. Where both report a place, they must say the same of it.
        const reported = new Set(allErrors(expected).map(({ path }) => String(path)))
        assert.deepEqual(
          others.filter(({ path }) => reported.has(String(path))),
          []
        )
      } else if (others.length > 0) {
        // Any other error must be one that graphql-js finds too, when no null keeps it from looking.
        const unhindered = allErrors(await reference(withoutPropagation(text)))
        const possible = new Set(unhindered.map(identity))
        // An iterator that breaks takes its list even then, and with it the errors that graphql-js had yet to find.
        const broken = unhindered.filter(({ message }) => message === "iterator").map(({ path }) => `${path},`)
        const isInBrokenList = ({ path }) => broken.some((list) => String(path).startsWith(list))
        assert.deepEqual(
          others.filter((error) => !possible.has(identity(error)) && !isInBrokenList(error)),
          []
        )
        const places = new Set(nulledPlaces(actual))
        const exact = allErrors(expected).filter(({ path }) => places.has(path?.join(".")))
        assert(
          !others.some((error) => exact.some((other) => identity(other) === identity(error))),
          "an error has other locations"
        )
      }
      assert.equal(new Set((actual.errors ?? []).map(identity)).size, actual.errors?.length ?? 0)
      const [theirs, ours] = seen
      assert.deepEqual(ours.strayPaths, theirs.strayPaths)
      // A null keeps each executor from some reads, and not from the same ones.
      if (allErrors(expected).length === 0 && mood.failing === 0) {
        assert.deepEqual(ours.reads, theirs.reads)
        kinds.add("equal reads")
      }
      if (expected.errors?.length > 0) kinds.add("errors")
      if (expected.payloads.length > 0) kinds.add("incremental")
      if (expected.failed.length > 0) kinds.add("failed payload")
      kinds.add(result instanceof Promise ? "async" : "sync")
    } catch (cause) {
      throw new Error(`Case ${seed}, round ${round}: ${text}\n${JSON.stringify(variableValues)}\n${cause.message}`, {
        cause
      })
    }
  }
  return kinds
}
