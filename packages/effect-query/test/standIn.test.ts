import { Query } from "@sycorax/effect-query"
import { Cause, Clock, Context, Data, Effect, Exit, Fiber, Option, Supervisor, Tracer } from "effect"
import { afterEach, describe, expect, it, vi } from "vitest"
import { fiberCensus, range, reasonsOf, run, source } from "./support.ts"

const isForced = process.env.SYCORAX_FIBERS === "always"

class Tenant extends Context.Service<Tenant, number>()("Tenant") {}
class Absent extends Context.Service<Absent, number>()("Absent") {}
const Limit = Context.Reference("Limit", { defaultValue: () => 7 })
class Oops extends Data.TaggedError("Oops")<{ n: number }> {}

/** A copy of the engine, which reads the switch when it first runs. */
const freshEngine = async (fibers: string) => {
  vi.stubEnv("SYCORAX_FIBERS", fibers)
  vi.resetModules()
  const engine = await import("@sycorax/effect-query")
  await Effect.runPromise(engine.Query.run(Effect.void))
  vi.unstubAllEnvs()
  return engine
}

afterEach(() => vi.unstubAllEnvs())

const seeded = (seed: number) => (bound: number) => (
  (seed = (Math.imul(seed, 1_664_525) + 1_013_904_223) >>> 0),
  Math.floor((seed / 2 ** 32) * bound)
)

const boom = (n: number): never => {
  throw `thrown ${n}`
}

/** Each makes an Effect of the world `w`, a number, and two smaller programs that are built when they are called. */
const leaves = {
  get: (w, n) => w.Rows.get(n),
  another: (w, n) => w.Rows.get(n + 1),
  missing: (w) => w.Rows.get(-1),
  refused: (w, n) => w.Refusing.get(n),
  succeed: (_, n) => Effect.succeed(n),
  sync: (w, n) => Effect.sync(() => w.log(`sync ${n}`)),
  fail: (_, n) => Effect.fail(n),
  error: (_, n) => new Oops({ n }),
  throws: (_, n) => Effect.sync(() => boom(n)),
  key: () => Tenant,
  useSync: (_, n) => Tenant.useSync((tenant) => tenant + n),
  absent: () => Effect.map(Effect.serviceOption(Absent), Option.isSome),
  reference: () => Limit,
  context: () => Effect.map(Effect.context(), (context) => Context.get(context, Tenant)),
  clock: () => Effect.map(Clock.currentTimeMillis, (now) => now > 0),
  current: () => Effect.sync(() => Fiber.getCurrent()!.getRef(Limit)),
  promise: (_, n) => Effect.promise(async () => n),
  span: () => Effect.map(Effect.option(Effect.currentSpan), (span) => Option.getOrUndefined(span)?.name),
  /** Asks for the interruption of the whole run, and waits for it. */
  hangs: (w, n) => w.Hanging.get(n)
}

const branches = {
  map: (w, n, a) => Effect.map(a(), (value) => [w.log(`map ${n}`), value]),
  mapThrows: (_, n, a) => Effect.map(a(), () => boom(n)),
  mapCurrent: (_, __, a) => Effect.map(a(), (value) => [value, Context.get(Fiber.getCurrent()!.context, Tenant)]),
  flatMap: (_, __, a, b) => Effect.flatMap(a(), b),
  as: (_, n, a) => Effect.as(a(), n),
  tap: (_, n, a, b) => Effect.tap(a(), n % 2 ? b : b()),
  andThen: (_, __, a, b) => Effect.andThen(a(), b()),
  suspend: (_, __, a) => Effect.suspend(a),
  use: (w, _, a) => Tenant.use((tenant) => (w.log(`tenant ${tenant}`), a())),
  contextWith: (_, __, a) => Effect.contextWith((context) => Effect.provideContext(a(), context)),
  reenter: (_, __, a) =>
    Effect.contextWith((context) =>
      Effect.callback((resume) => {
        const fiber = Effect.runForkWith(context)(a())
        fiber.addObserver(resume)
        return Fiber.interrupt(fiber)
      })
    ),
  gen: (_, __, a, b) =>
    Effect.gen(function* () {
      return [yield* a(), yield* Tenant, yield* b()]
    }),
  genCurrent: (w, _, a, b) =>
    Effect.gen(function* () {
      const fiber = Fiber.getCurrent()
      yield* a()
      w.log(`same fiber ${fiber === (yield* Effect.fiber)}`)
      return yield* b()
    }),
  untraced: (_, n, a, b) =>
    Effect.fnUntraced(function* (m: number) {
      return [yield* a(), m === 0 ? boom(m) : yield* b()]
    })(n),
  traced: (_, n, a) =>
    Effect.fn(`fn ${n}`)(function* () {
      return yield* a()
    })(),
  catch: (_, __, a, b) => Effect.catch(a(), b),
  catchTag: (_, __, a, b) => Effect.catchTag(a(), "Oops", b),
  catchCause: (w, _, a, b) => Effect.catchCause(a(), (cause) => (w.log(shown(cause)), b())),
  mapError: (_, n, a) => Effect.mapError(a(), (error) => [n, error]),
  match: (_, n, a) => Effect.match(a(), { onFailure: () => -n, onSuccess: () => n }),
  matchEffect: (_, __, a, b) => Effect.matchEffect(a(), { onFailure: b, onSuccess: b }),
  exit: (_, __, a) => Effect.map(Effect.exit(a()), outcome),
  orDie: (_, __, a) => Effect.orDie(a()),
  onExit: (w, n, a) => Effect.onExit(a(), (exit) => Effect.sync(() => w.log([`finalizer ${n}`, outcome(exit)]))),
  provide: (_, n, a) => Effect.provideService(a(), n % 2 ? Tenant : Limit, n),
  withSpan: (_, n, a) => Effect.withSpan(a(), `span ${n}`),
  sequence: (_, __, a, b) => Effect.all([a(), b()]),
  concurrent: (w, n, a) => Effect.andThen(Effect.forEach([n, n + 1], w.Rows.get, { concurrency: 2 }), a),
  queryMap: (w, n, a) => w.Query.map(a(), (value) => [n, value]),
  queryCatch: (w, _, a, b) => w.Query.catch(a(), b),
  queryFn: (w, _, a, b) =>
    w.Query.fn(function* () {
      return [yield* a(), yield* b()]
    })(),
  queryEnsuring: (w, n, a) =>
    w.Query.ensuring(
      a(),
      Effect.map(w.Rows.get(n), () => (w.log(`ensuring ${n}`), n === 0 && boom(n)))
    ),
  queryAll: (w, n, a) => w.Query.all([Effect.map(w.Rows.get(n), String), a()], { strategy: strategies[n % 3] }),
  queryZip: (w, _, a, b) => w.Query.zip(a(), b())
}

const strategies = ["concurrent", "batched", "pipelined"]

const program = (random, depth: number) => {
  const isLeaf = depth === 0 || random(8) === 0
  const names = Object.keys(isLeaf ? leaves : branches)
  const children = isLeaf ? [] : [program(random, depth - 1), program(random, depth - 1)]
  return { name: isLeaf && random(3) === 0 ? "get" : names[random(names.length)], n: random(6), children }
}

const shown = (cause) =>
  cause.reasons.map((reason) => {
    const frames: Array<string> = []
    for (let at = reason.annotations.get(Cause.StackTrace.key); at !== undefined; at = at.parent) frames.push(at.name)
    return [reason._tag, String(reason.error ?? reason.defect), ...frames]
  })

const outcome = (exit) => (Exit.isSuccess(exit) ? { value: exit.value } : { cause: shown(exit.cause) })

/** Everything that can be seen of a program's run. */
const observe = async ({ DataSource, Query }, tree, isTraced: boolean) => {
  const events: Array<unknown> = []
  const spans: Array<Tracer.Span> = []
  const log = (event: unknown) => events.push(event)
  const stop = () => void setImmediate(() => fiber.interruptUnsafe())
  const world = {
    Query,
    log,
    Rows: DataSource.ordered({
      name: "Rows",
      load: (keys) =>
        Tenant.useSync((tenant) => {
          log(["load", tenant, keys.toSorted()])
          return keys.map((key) => (key < 0 ? undefined : tenant * 100 + key))
        })
    }),
    Refusing: DataSource.ordered({ name: "Refusing", load: () => Effect.fail("refused") }),
    Hanging: DataSource.ordered({ name: "Hanging", load: () => new Promise(stop) })
  }
  const build = ({ name, n, children }) =>
    (leaves[name] ?? branches[name])(world, n, ...children.map((child) => () => build(child)))
  const tracer = Tracer.make({ span: (options) => spans[spans.push(new Tracer.NativeSpan(options)) - 1] })
  const root = Effect.suspend(() => build(tree))
  const whole = Query.run(
    Effect.onExit(Query.all([root]), (exit) => Effect.sync(() => log(outcome(exit)))),
    {
      maxWait: Infinity
    }
  )
  const fiber = Effect.runFork(
    (isTraced ? Effect.withTracer(Effect.fn("root")(() => whole)(), tracer) : whole).pipe(
      Effect.provideService(Tenant, 9)
    )
  )
  const exit = await Effect.runPromise(Fiber.await(fiber))
  const described = spans.map(({ name, parent, status }) => [
    name,
    Option.getOrUndefined(parent)?.name,
    status._tag === "Ended" && outcome(status.exit)
  ])
  return { result: outcome(exit), events, spans: described }
}

it.skipIf(isForced)("generated programs do the same with fibers and without", async () => {
  const stepped = await import("@sycorax/effect-query")
  await run(Effect.sync(() => 1))
  const forked = await freshEngine("always")
  const fibersOf = async ({ Query }) => {
    const census = fiberCensus()
    await Effect.runPromise(Effect.provideService(Query.run(Effect.sync(() => 1)), Supervisor.Supervisor, census))
    return census.started
  }
  expect([await fibersOf(stepped), await fibersOf(forked)]).toEqual([0, 1])
  for (let seed = 1; seed <= 4000; seed++) {
    const random = seeded(seed * 7919)
    const tree = program(random, 1 + (seed % 5))
    const expected = await observe(forked, tree, seed % 2 === 0)
    expect(await observe(stepped, tree, seed % 2 === 0), `seed ${seed}: ${JSON.stringify(tree)}`).toEqual(expected)
  }
})

describe("an Effect that only computes", () => {
  it.each([
    ["a service", (S, n) => Tenant.use(() => S.get(n))],
    ["map", (S, n) => Effect.map(S.get(n), String)],
    ["tap and andThen", (S, n) => Effect.andThen(Effect.void, S.get(n).pipe(Effect.tap(Effect.succeed)))],
    ["the context", (S, n) => Effect.flatMap(Effect.context(), () => Effect.contextWith(() => S.get(n)))],
    ["recovery", (S, n) => Effect.catchTag(new Oops({ n }), "Oops", () => S.get(n))],
    [
      "a generator",
      Effect.fnUntraced(function* (S, n) {
        yield* Tenant
        yield* Limit
        return yield* S.get(n)
      })
    ]
  ])("needs no fiber for %s", async (_, item) => {
    const S = source()
    const census = fiberCensus()
    const query = Query.run(Query.forEach([1, 2], (n) => item(S, n)))
    const provided = Effect.provideContext(query, Context.add(Context.make(Tenant, 1), Supervisor.Supervisor, census))
    expect(await Effect.runPromise(provided)).toEqual(["S1", "S2"])
    expect(S.calls).toEqual([[1, 2]])
    expect(census.started > 0).toBe(isForced)
  })

  it("is safe on the stack, nested either way", async () => {
    const S = source()
    const left = range(100_000).reduce((effect) => Effect.map(effect, (n) => n + 1), Effect.as(S.get(1), 0))
    const right = (n: number) =>
      n === 0
        ? Effect.succeed(0)
        : Effect.map(
            Effect.suspend(() => right(n - 1)),
            (m) => m + 1
          )
    expect(await run(Query.all([left, right(100_000)]))).toEqual([100_000, 100_000])
  })

  it("lets timers fire in an endless loop, and can be interrupted there", async () => {
    const spin = Effect.gen(function* () {
      for (;;) yield* Effect.sync(() => {})
    })
    expect(await Effect.runPromise(Effect.timeoutOption(Query.run(spin), 5))).toEqual(Option.none())
  })

  it("dies of a missing service, and of a callback that gives no Effect", async () => {
    expect(String(await reasonsOf(Absent.use(Effect.succeed)))).toMatch(/Service not found: Absent/)
    expect(String(await reasonsOf(Effect.flatMap(Effect.void, () => undefined)))).toMatch(/Not a valid effect/)
  })

  it("runs inside a tracer's context", async () => {
    let depth = 0
    const tracer = Tracer.make({
      span: (options) => new Tracer.NativeSpan(options),
      context: (primitive, fiber) => {
        depth++
        try {
          return primitive["~effect/Effect/evaluate"](fiber)
        } finally {
          depth--
        }
      }
    })
    const Slow = source("Slow", () => Effect.sleep(1))
    const query = Query.run(Query.flatMap(Slow.get(1), () => Effect.sync(() => depth)))
    expect(await Effect.runPromise(Effect.withTracer(query, tracer))).toBe(1)
  })

  it("leaves no current fiber behind", async () => {
    await run(Effect.map(source().get(1), () => Fiber.getCurrent()))
    expect(Fiber.getCurrent()).toBeUndefined()
  })
})

describe("a second copy of the package", () => {
  it("runs its own queries, inside a run of the first too", async () => {
    await run(Effect.sync(() => 1))
    const { DataSource, Query: Second } = await freshEngine("")
    const Tens = DataSource.ordered({ name: "Tens", load: (ids) => ids.map((id) => id * 10) })
    expect(await run(Second.run(Effect.map(Tens.get(1), String)))).toBe("10")
  })

  it("makes queries that the first refuses by name", async () => {
    const { DataSource, Query: Second } = await freshEngine("")
    const Tens = DataSource.ordered({ name: "Tens", load: (ids) => ids.map((id) => id * 10) })
    for (const query of [Tens.get(1), Second.clearCache])
      expect(String(await reasonsOf(query))).toMatch(/another copy of @sycorax\/effect-query/)
  })
})
