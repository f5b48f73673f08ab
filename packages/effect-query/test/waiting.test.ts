import { DataSource, Query } from "@sycorax/effect-query"
import { Deferred, Effect, Latch, PartitionedSemaphore, Pool, Queue, Semaphore } from "effect"
import { afterEach, beforeEach, describe, expect, it, vi } from "vitest"
import { range, source } from "./support.ts"

// `maxWait` ignores the Clock service, so it is the host's timers that are simulated.
beforeEach(() => void vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout", "performance"] }))
afterEach(() => void vi.useRealTimers())

const maxWait = 1000

/** Runs a query in simulated time, which passes only when nothing can move. Counts the waits that ran to their end. */
const simulate = async (query) => {
  const start = performance.now()
  let end: number | undefined
  const result = Effect.runPromise(Query.run(Effect.scoped(query), { maxWait })).finally(() => {
    end = performance.now()
  })
  for (;;) {
    for (let turn = 0; turn < 20; turn++) await new Promise(setImmediate)
    if (end !== undefined) return { result: await result, waits: Math.floor((end - start) / maxWait) }
    if (!isMoving()) vi.advanceTimersToNextTimer()
  }
}

const isMoving = () => process.getActiveResourcesInfo().includes("Immediate")

const promiseLock = () => {
  let last = Promise.resolve()
  const acquire = () => {
    const before = last
    let release: () => void
    last = new Promise((resolve) => (release = resolve))
    return before.then(() => release)
  }
  return (body) =>
    Effect.acquireUseRelease(
      Effect.promise(acquire),
      () => body,
      (release) => Effect.sync(release)
    )
}

/** Each use waits for a signal from the use before it. */
const chain = (make, wait, signal) =>
  Effect.sync(() => {
    let last
    return (body) =>
      Effect.suspend(() => {
        const [before, own] = [last, make()]
        last = own
        return Effect.ensuring(Effect.andThen(before ? wait(before) : Effect.void, body), signal(own))
      })
  })

const locks = {
  "a Semaphore": Effect.map(Semaphore.make(1), (lock) => (body) => lock.withPermit(body)),
  "a Semaphore with three permits": Effect.map(Semaphore.make(3), (lock) => (body) => lock.withPermit(body)),
  "a PartitionedSemaphore": Effect.map(
    PartitionedSemaphore.make({ permits: 1 }),
    (lock) => (body, n) => lock.withPermit(n % 3)(body)
  ),
  "a chain of Latches": chain(Latch.makeUnsafe, Latch.await, Latch.open),
  "a chain of Deferreds": chain(Deferred.makeUnsafe, Deferred.await, (own) => Deferred.succeed(own, undefined)),
  "a token in a Queue": Effect.gen(function* () {
    const queue = yield* Queue.unbounded()
    yield* Queue.offer(queue, "token")
    return (body) => Effect.andThen(Queue.take(queue), Effect.ensuring(body, Queue.offer(queue, "token")))
  }),
  "a Pool": Effect.map(
    Pool.make({ acquire: Effect.sync(() => ({})), size: 2 }),
    (pool) => (body) => Effect.scoped(Effect.andThen(Pool.get(pool), body))
  ),
  "a mutex made of Promises": Effect.sync(promiseLock)
}

const inOrder = (...effects) => Effect.all(effects)
const each = (item, options?) => Query.forEach(range(40), item, options)

const uses = {
  "ask once": (hold, S) => each((n) => hold(S.get(n), n)),
  "ask several times": (hold, S) =>
    each((n) =>
      hold(
        Effect.forEach(range(1 + (n % 4)), (i) => S.get(100 * i + n)),
        n
      )
    ),
  "sleep while they hold it": (hold, S) =>
    each((n) => hold(inOrder(Effect.sleep(1 + (n % 3)), S.get(n), Effect.sleep(1), S.get(100 + n)), n)),
  "queue again": (hold, S) => each((n) => inOrder(hold(S.get(n), n), hold(S.get(100 + n), n))),
  "have subtasks that queue too": (hold, S) =>
    each((n) => Query.flatMap(hold(S.get(n), n), () => Query.forEach([100, 200], (i) => hold(S.get(i + n), n)))),
  "start a few at a time": (hold, S) =>
    each((n) => inOrder(S.get(n), hold(inOrder(S.get(100 + n), S.get(200 + n)), n)), { concurrency: 5 }),
  "are a batched group": (hold, S) => each((n) => hold(S.get(n), n), { strategy: "batched" })
}

describe.each(Object.entries(locks))("tasks that queue for %s", (_, lock) => {
  it.each(Object.entries(uses))("do not pay maxWait at each turn if they %s", async (_name, use) => {
    const { result, waits } = await simulate(Effect.flatMap(lock, (hold) => use(hold, source())))
    expect(result).toHaveLength(40)
    // With subtasks there are 120 turns, and otherwise 40 to 80 at a lock that admits one.
    expect(waits).toBeLessThanOrEqual(use === uses["have subtasks that queue too"] ? 7 : 5)
  })
})

/** Three levels, at each of which every item sleeps a little before it asks. */
const levels = (S) => each((n) => Effect.forEach([0, 100, 200], (i) => Effect.delay(S.get(i + n), 1 + n)))
const sizes = (S) => S.calls.map((keys) => keys.length)

describe("a queue", () => {
  it.each([
    [40, 3],
    [2000, 5]
  ])("of %i turns costs %i waits", async (turns, expected) => {
    const [lock, S] = [Semaphore.makeUnsafe(1), source()]
    const { waits } = await simulate(Query.forEach(range(turns), (n) => lock.withPermit(S.get(n))))
    expect(waits).toBe(expected)
  })

  it("keeps the holders of one turn in one batch, though they sleep first", async () => {
    const [lock, S] = [Semaphore.makeUnsafe(4), source()]
    const { waits } = await simulate(each((n) => lock.withPermit(Effect.delay(S.get(n), 1 + (n % 4)))))
    expect(sizes(S)).toEqual(range(10).map(() => 4))
    expect(waits).toBe(2)
  })

  it("does not split the batches of other tasks", async () => {
    const [lock, Locked, S] = [Semaphore.makeUnsafe(1), source("Locked"), source()]
    await simulate(Query.all([each((n) => lock.withPermit(Locked.get(n))), levels(S)]))
    expect(sizes(S)).toEqual([40, 40, 40])
  })

  it.each(Object.entries(uses))("of tasks that %s does not split the batches after it", async (_, use) => {
    const S = source()
    const queue = Effect.flatMap(locks["a Semaphore"], (hold) => use(hold, source("Locked")))
    await simulate(Query.all([Effect.sleep(100 * maxWait), Query.flatMap(queue, () => levels(S))]))
    expect(sizes(S)).toEqual([40, 40, 40])
  })

  it("is not learned anew each time if it is short and keeps forming", async () => {
    const [lock, Locked, S] = [Semaphore.makeUnsafe(1), source("Locked"), source()]
    const pair = (n) => Query.forEach([n, 100 + n], (key) => lock.withPermit(Locked.get(key)))
    const { waits } = await simulate(Query.flatMap(each(pair, { concurrency: 1 }), () => levels(S)))
    expect(waits).toBeLessThanOrEqual(5)
    expect(sizes(S)).toEqual([40, 40, 40])
  })

  it("may be for a lock that a source's load takes too", async () => {
    const [lock, S] = [Semaphore.makeUnsafe(1), source()]
    const Locked = DataSource.ordered({ name: "Locked", load: (keys) => lock.withPermit(Effect.succeed(keys)) })
    const { waits } = await simulate(each((n) => inOrder(lock.withPermit(S.get(n)), Locked.get(n))))
    expect(waits).toBeLessThanOrEqual(5)
  })
})

describe("a task that outlasts maxWait", () => {
  it("is waited for once, and later levels still batch", async () => {
    const [S, log] = [source(), []]
    const logged = Query.map(levels(S), () => log.push(Math.floor((performance.now() - start) / maxWait)))
    const start = performance.now()
    await simulate(Query.all([Effect.delay(S.get(1000), 10 * maxWait), logged]))
    expect(sizes(S)).toEqual([40, 40, 40, 1])
    expect(log).toEqual([1])
  })

  it("does not split later levels by coming back between them", async () => {
    const S = source()
    await simulate(Query.all([Effect.delay(source("Other").get(1), maxWait + 5), levels(S)]))
    expect(sizes(S)).toEqual([40, 40, 40])
  })

  it("does not split a level if every level has one", async () => {
    const S = source()
    const level = (i) => each((n) => Effect.delay(S.get(100 * i + n), n === 0 ? 3 * maxWait : n))
    await simulate(Query.forEach(range(6), level, { concurrency: 1 }))
    expect(sizes(S)).toEqual(range(6).flatMap(() => [39, 1]))
  })

  it("shares a batch with others that are as slow", async () => {
    const S = source()
    await simulate(Query.all([S.get(1000), each((n) => Effect.delay(S.get(n), 3 * maxWait + n))]))
    expect(sizes(S)).toEqual([1, 40])
  })

  it("is waited for as long as tasks keep arriving", async () => {
    const S = source()
    await simulate(each((n) => Effect.delay(S.get(n), 1 + n * 0.101 * maxWait)))
    expect(sizes(S)).toEqual([10, 10, 10, 10])
  })

  it("is taken for part of a queue for 8 batches at most, when two came back alone before it", async () => {
    const S = source()
    const alone = Query.forEach([0, 2], (n) => Effect.delay(S.get(1000 + n), 1 + n * maxWait))
    await simulate(Query.all([alone, each((n) => Effect.delay(S.get(n), 5 * maxWait + n))]))
    expect(sizes(S)).toEqual([1, 1, ...range(8).map(() => 1), 32])
  })
})
