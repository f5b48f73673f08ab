import { DataSource, Query } from "@sycorax/effect-query"
import { Cause, Effect, Exit, Supervisor } from "effect"
import { afterEach, beforeEach, expect, it, vi } from "vitest"
import { fiberCensus, range } from "./support.ts"

const seeded = (seed: number) => (bound: number) => (
  (seed = (Math.imul(seed, 1_664_525) + 1_013_904_223) >>> 0),
  Math.floor((seed / 2 ** 32) * bound)
)

const leaves = ["get", "get", "get", "get", "succeed", "sleep", "promise", "fail"]
const branches = [
  "map",
  "flatMap",
  "gen",
  "effectGen",
  "all",
  "all",
  "all",
  "effectAll",
  "catch",
  "ensuring",
  "memoize",
  "fork",
  "timeout",
  "abandon",
  "label"
]

const tree = (random, depth: number) => {
  const op = depth === 0 || random(6) === 0 ? leaves[random(leaves.length)] : branches[random(branches.length)]
  const size = leaves.includes(op) ? 0 : op.endsWith("ll") ? random(5) : 2
  const options = {
    strategy: ["concurrent", "batched", "pipelined"][random(3)],
    concurrency: [1, 2, "unbounded", "unbounded"][random(4)]
  }
  return { op, n: random(12), source: random(3), options, children: range(size).map(() => tree(random, depth - 1)) }
}

const valueOf = (source: number, key: number) => source * 100 + key * 7
const mix = (values) => values.reduce((sum, value) => (sum * 31 + value) % 1009, 1)
const failed = Symbol("failed")

/** What a tree means, with no batching, no cache and no concurrency. */
const naive = ({ op, n, source, children: [a, b], children }, input: number) => {
  const then = (value, f) => (value === failed ? failed : f(value))
  switch (op) {
    case "get":
      return valueOf(source, (n + input) % 12)
    case "fail":
      return n < 5 ? failed : n
    case "map":
      return then(naive(a, input), (value) => value + n)
    case "flatMap":
    case "gen":
    case "effectGen":
      return then(naive(a, input), (value) => naive(b, value))
    case "all":
    case "effectAll": {
      const values = children.map((child) => naive(child, input))
      return values.includes(failed) ? failed : mix(values)
    }
    case "catch":
      return naive(a, input) === failed ? naive(b, input) : naive(a, input)
    case "ensuring":
    case "memoize":
    case "fork":
    case "timeout":
    case "abandon":
    case "label":
      return naive(a, input)
    default:
      return n
  }
}

const build = (world, node, input: number) => {
  const { op, n, source, options, children } = node
  const [a, b] = [0, 1].map(
    (i) =>
      (given = input) =>
        build(world, children[i], given)
  )
  const twoSteps = function* () {
    return yield* b(yield* a())
  }
  switch (op) {
    case "get":
      return world.sources[source].get((n + input) % 12)
    case "succeed":
      return Query.succeed(n)
    case "sleep":
      return Effect.as(Effect.sleep(n), n)
    case "promise":
      return Effect.promise(async () => n)
    case "fail":
      return n < 5 ? Effect.fail("failed") : Effect.as(Effect.yieldNow, n)
    case "map":
      return Query.map(a(), (value) => value + n)
    case "flatMap":
      return Query.flatMap(a(), b)
    case "gen":
      return Query.gen(twoSteps)
    case "effectGen":
      return Effect.gen(twoSteps)
    case "all":
      return Query.map(
        Query.forEach(children, (child) => build(world, child, input), options),
        mix
      )
    case "effectAll":
      return Effect.map(
        Effect.forEach(children, (child) => build(world, child, input), { concurrency: options.concurrency }),
        mix
      )
    case "catch":
      return Query.catch(a(), () => b())
    case "ensuring":
      return Query.suspend(() => {
        let opened = 0
        const body = Query.suspend(() => ((world.open += opened = 1), a()))
        return Query.ensuring(
          body,
          Query.map(Query.result(b()), () => (world.open -= opened))
        )
      })
    case "memoize":
      return world.memo(node)(input)
    case "fork":
      return Query.flatMap(Effect.forkChild(Effect.ignore(b())), () => a())
    case "timeout":
      return Effect.timeout(a(), "1 hour")
    case "abandon":
      return Query.zipParRight(Effect.ignore(Effect.timeout(b(), n)), a())
    case "label":
      return Query.label(a(), "label")
  }
}

const makeWorld = () => {
  const world = { fetched: [], open: 0, memos: new Map() }
  // A call that is interrupted has fetched nothing, and its keys may be asked for again.
  const fetch = (source, keys) => keys.map((key) => (world.fetched.push(`${source}/${key}`), valueOf(source, key)))
  world.sources = [
    (keys) => fetch(0, keys),
    (keys) =>
      Effect.acquireUseRelease(
        Effect.sync(() => world.open++),
        () => Effect.sleep(3),
        () => Effect.map(Effect.sleep(1), () => world.open--)
      ).pipe(Effect.map(() => fetch(1, keys))),
    (keys) => Query.map(Query.forEach(keys, world.sources[1].get), () => fetch(2, keys))
  ].map((load, i) => DataSource.ordered({ name: `S${i}`, load }))
  world.memo = (node) => {
    if (!world.memos.has(node))
      world.memos.set(
        node,
        Query.memoize((input) => build(world, node.children[0], input))
      )
    return world.memos.get(node)
  }
  return world
}

beforeEach(() => void vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout", "setImmediate", "clearImmediate"] }))
afterEach(() => void vi.useRealTimers())

/** Effect's scheduler keeps the turn of a fiber that was interrupted before it, as an immediate that does nothing. */
const timersLeft = () => [...(setTimeout.clock.timers?.values() ?? [])].filter((timer) => !timer.immediate).length

const cases = Number(process.env.CASES ?? 1500)

it("random trees give what a naive evaluation gives, fetch no key twice and leave nothing behind", async () => {
  const outcomes = { Success: 0, Failure: 0, interrupted: 0 }
  for (const seed of range(cases)) {
    const random = seeded(Math.imul(seed + 1, 2_654_435_761))
    const [node, world, census] = [tree(random, 5), makeWorld(), fiberCensus()]
    const run = Query.run(build(world, node, 0), { maxWait: [0, 2, 10, Infinity][random(4)] })
    // A fifth of the runs are interrupted from outside, at some moment.
    const limited = random(5) === 0 ? Effect.timeout(run, random(15)) : run
    const fiber = Effect.runFork(Effect.provideService(limited, Supervisor.Supervisor, census))
    let left
    fiber.addObserver(() => (left = { fibers: census.alive.size, resources: world.open, timers: timersLeft() }))
    for (let steps = 0; fiber.pollUnsafe() === undefined; steps++) {
      await vi.advanceTimersByTimeAsync(1)
      if (steps > 2000) throw new Error(`Seed ${seed} does not end.`)
    }
    const exit = fiber.pollUnsafe()
    const expected = naive(node, 0)
    if (Exit.isFailure(exit) && limited !== run && Cause.isTimeoutError(Cause.squash(exit.cause)))
      outcomes.interrupted++
    else {
      expect(Exit.isSuccess(exit) ? exit.value : Cause.squash(exit.cause), `seed ${seed}`).toBe(
        expected === failed ? "failed" : expected
      )
      outcomes[exit._tag]++
    }
    expect({ ...left, repeats: world.fetched.length - new Set(world.fetched).size }, `seed ${seed}`).toEqual({
      fibers: 0,
      resources: 0,
      timers: 0,
      repeats: 0
    })
  }
  for (const count of Object.values(outcomes)) expect(count).toBeGreaterThan(cases / 50)
})
