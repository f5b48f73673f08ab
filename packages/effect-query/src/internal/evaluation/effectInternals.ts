/**
 * All that the engine knows of Effect's private parts: its primitives, its record of the current fiber, and the inside
 * of a Context. Each assumption is tried once, on first use. If one does not hold, no primitive is known and every
 * Effect gets a fiber, which is slower and gives the same results. `SYCORAX_FIBERS=always` forces that.
 */
import * as Cause from "effect/Cause"
import * as Clock from "effect/Clock"
import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import * as Fiber from "effect/Fiber"
import * as Option from "effect/Option"

type AnyEffect = Effect.Effect<unknown, unknown, unknown>
type Services = Context.Context<never>

const currentFiber = "~effect/Fiber/currentFiber"

/** A primitive that runs another Effect first, and meanwhile stands on the stack, as `map` and `catch` do. */
export interface Handler {
  /** The engine's own frames have a kind. */
  readonly kind?: undefined
  readonly "~effect/Effect/successCont": ((value: unknown, fiber: object) => AnyEffect) | undefined
  readonly "~effect/Effect/failureCont": ((cause: unknown, fiber: object) => AnyEffect) | undefined
}

/** These keys are spelled out wherever they are used, because V8 looks up a key in a variable more slowly. */
interface Primitive extends Handler {
  readonly "~effect/Effect/args": unknown
  readonly "~effect/Effect/evaluate": (fiber: object) => AnyEffect
  readonly "~effect/Effect/ensureCont": unknown
  readonly iterator: Iterator<AnyEffect>
  readonly initial: unknown
}

const inside = (effect: AnyEffect): Primitive => effect as never

/** All that a known primitive asks of its fiber. With no stack to go on with, it returns its result as an Exit. */
const emptyFiber = { succeedWith: Exit.succeed, getCont: () => undefined, yieldWith: (exit: unknown) => exit }

class ReadingFiber {
  readonly context: Services
  constructor(context: Services) {
    this.context = context
  }
  getRef(reference: Context.Reference<unknown>): unknown {
    return Context.get(this.context, reference)
  }
}

/** Evaluates a "Thunk", and gives the Effect that follows. */
export const force = (effect: AnyEffect): AnyEffect => inside(effect)["~effect/Effect/evaluate"](emptyFiber)

/** Evaluates a "ServiceReader" or a "ContextReader". */
export const read = (effect: AnyEffect, context: Services): AnyEffect =>
  inside(effect)["~effect/Effect/evaluate"](new ReadingFiber(context))

export const iteratorOf = (effect: AnyEffect): Iterator<AnyEffect> => inside(effect).iterator
export const firstInputOf = (effect: AnyEffect): unknown => inside(effect).initial

export const asHandler = (effect: AnyEffect): Handler => inside(effect)
export const bodyOf = (effect: AnyEffect): AnyEffect => inside(effect)["~effect/Effect/args"] as AnyEffect

export const handles = (handler: Handler, failed: boolean): boolean =>
  (failed ? handler["~effect/Effect/failureCont"] : handler["~effect/Effect/successCont"]) !== undefined

export const handle = (handler: Handler, failed: boolean, value: unknown): AnyEffect =>
  failed
    ? handler["~effect/Effect/failureCont"]!(value, emptyFiber)
    : handler["~effect/Effect/successCont"]!(value, emptyFiber)

/** The Effect that runs `effect` with the handler on the fiber's stack. */
export const underHandler = (handler: Handler, effect: AnyEffect): AnyEffect =>
  Effect.withFiber((fiber) => {
    ;(fiber as unknown as { readonly _stack: Array<Handler> })._stack.push(handler)
    return effect
  })

interface Overlay {
  readonly key: string
  readonly value: unknown
  readonly parent: Overlay | undefined
}

/** A Context is a map that it shares with its ancestors, under a short list of what has been added since. */
interface Layers {
  readonly base: unknown
  readonly overlay: Overlay | undefined
}

const haveSameLayers = (a: Services, b: Services, ignored: ReadonlySet<string>): boolean => {
  let { base, overlay: left } = a as unknown as Layers
  let { base: otherBase, overlay: right } = b as unknown as Layers
  if (base !== otherBase) return false
  for (; ; left = left.parent, right = right.parent) {
    while (left !== right && left !== undefined && ignored.has(left.key)) left = left.parent
    while (left !== right && right !== undefined && ignored.has(right.key)) right = right.parent
    if (left === right) return true
    if (left === undefined || left.key !== right?.key || !Object.is(left.value, right.value)) return false
  }
}

/** True only if the contexts differ in nothing but the ignored keys. It is quick, and false when in doubt. */
export const surelyAlike = (a: Services, b: Services, ignored: ReadonlySet<string>): boolean =>
  (known ??= recognise()) !== false && haveSameLayers(a, b, ignored)

/** A primitive is told by the function that evaluates it, which is taken from a sample. */
const takeSamples = () => {
  const Sample = Context.Service<never, number>("@sycorax/effect-query/Sample")
  const one = Exit.succeed(1)
  const next = (n: number): Effect.Effect<number> => Exit.succeed(n + 1)
  const tap = Effect.tap(one, next)
  const evaluatorOf = (effect: AnyEffect): unknown => inside(effect)["~effect/Effect/evaluate"]
  // `withFiber` may do anything to its fiber, but a function with the very text of one of these only reads from it.
  const textOf = (effect: AnyEffect): string => String(inside(effect)["~effect/Effect/args"])
  const generator = Effect.gen(function* () {
    return yield* one
  })
  return {
    success: evaluatorOf(one),
    failure: evaluatorOf(Exit.fail(1)),
    key: evaluatorOf(Sample),
    sync: evaluatorOf(Effect.sync(() => 1)),
    suspend: evaluatorOf(Effect.suspend(() => one)),
    error: evaluatorOf(new Cause.NoSuchElementError()),
    iterator: evaluatorOf(force(generator)),
    handler: evaluatorOf(tap),
    exit: evaluatorOf(Effect.exit(tap)),
    withFiber: evaluatorOf(Sample.use(next)),
    continuations: [
      Effect.map(one, next),
      Effect.flatMap(one, next),
      Effect.as(one, 1),
      tap,
      Effect.tap(one, one),
      handle(inside(tap), false, 1)
    ].map((effect) => inside(effect)["~effect/Effect/successCont"]),
    serviceReaders: [
      Sample.use(next),
      Sample.useSync(next),
      Effect.serviceOption(Sample),
      Clock.clockWith(() => one)
    ].map(textOf),
    contextReaders: [Effect.context(), Effect.contextWith(() => one)].map(textOf)
  }
}

type Samples = ReturnType<typeof takeSamples>

/** False if Effect is not as this file expects. */
let known: Samples | false | undefined = undefined

export type Kind = "Exit" | "Key" | "Thunk" | "ServiceReader" | "ContextReader" | "Iterator" | "Handler" | "Unknown"

export const kindOf = (effect: AnyEffect): Kind =>
  (known ??= recognise()) === false ? "Unknown" : classify(inside(effect), known)

const classify = (primitive: Primitive, samples: Samples): Kind => {
  // A callback may have returned anything at all.
  switch (primitive?.["~effect/Effect/evaluate"]) {
    case samples.success:
    case samples.failure:
      return "Exit"
    case samples.key:
      return "Key"
    case samples.suspend:
    case samples.sync:
    case samples.error:
      return "Thunk"
    case samples.iterator:
      return "Iterator"
    case samples.handler:
      if (primitive["~effect/Effect/ensureCont"] !== undefined) return "Unknown"
      return primitive["~effect/Effect/failureCont"] !== undefined ||
        samples.continuations.includes(primitive["~effect/Effect/successCont"])
        ? "Handler"
        : "Unknown"
    case samples.exit:
      return "Handler"
    case samples.withFiber: {
      const text = (primitive["~effect/Effect/args"] as () => unknown).toString()
      if (samples.serviceReaders.includes(text)) return "ServiceReader"
      return samples.contextReaders.includes(text) ? "ContextReader" : "Unknown"
    }
    default:
      return "Unknown"
  }
}

/** Tries each function above on each kind of primitive. */
const behaveAsExpected = (samples: Samples): boolean => {
  const Sample = Context.Service<never, number>("@sycorax/effect-query/Sample")
  const context = Context.add(Context.empty(), Sample, 1)
  const valueOf = (effect: AnyEffect): unknown => {
    switch (classify(inside(effect), samples)) {
      case "Exit":
        return (effect as Exit.Success<unknown>).value
      case "Thunk":
        return valueOf(force(effect))
      case "ServiceReader":
      case "ContextReader":
        return valueOf(read(effect, context))
      case "Iterator":
        return valueOf(iteratorOf(effect).next(firstInputOf(effect)).value)
      case "Handler": {
        const body = bodyOf(effect)
        const failed = Exit.isExit(body) && Exit.isFailure(body)
        return valueOf(handle(inside(effect), failed, failed ? body.cause : valueOf(body)))
      }
      default:
        return undefined
    }
  }
  const one = Effect.sync(() => 1)
  const no = Exit.fail(0)
  const cases = { onFailure: () => 1, onSuccess: () => 1 }
  const givingOne: Array<AnyEffect> = [
    Effect.gen(function* () {
      return yield* one
    }),
    one.pipe(Effect.tap(one), Effect.tap(Exit.succeed), Effect.flatMap(Exit.succeed), Effect.as(1)),
    Effect.catch(no, () => one),
    Effect.matchEffect(no, { onFailure: () => one, onSuccess: () => one }),
    ...[one, no].flatMap((each: AnyEffect) => [Effect.match(each, cases), Effect.matchCause(each, cases)]),
    Effect.flatten(Effect.exit(one)),
    Sample.use(Exit.succeed),
    Sample.useSync((n) => n),
    Effect.map(Effect.serviceOption(Sample), Option.getOrUndefined),
    Clock.clockWith(() => one),
    Effect.flatMap(Effect.context<never>(), () => Effect.contextWith(() => one))
  ]
  const other = Context.add(context, Sample, 2)
  return (
    // Some runtimes give all functions one text.
    [...samples.serviceReaders, ...samples.contextReaders].every((text) => /\.(context|getRef)\b/.test(text)) &&
    givingOne.every((effect) => valueOf(effect) === 1) &&
    Effect.runSync(underHandler(inside(Effect.as(one, 2)), one) as Effect.Effect<unknown>) === 2 &&
    haveSameLayers(context, other, new Set([Sample.key])) &&
    !haveSameLayers(context, other, new Set()) &&
    !haveSameLayers(Context.make(Sample, 1), Context.make(Sample, 2), new Set())
  )
}

const recognise = (): Samples | false => {
  try {
    const { process } = globalThis as { process?: { env?: Record<string, string | undefined> } }
    if (process?.env?.["SYCORAX_FIBERS"] === "always") return false
    const samples = takeSamples()
    return behaveAsExpected(samples) && samples
  } catch {
    return false
  }
}

/** Takes the place of the current fiber, and makes a real one if anybody asks for it. */
export interface LazyFiber {
  becomeFiber(): unknown
}

/** What Effect keeps in a global variable: a fiber, or nothing. Here it may be a `LazyFiber` too. */
let current: Partial<LazyFiber> | undefined = undefined
let isTrapped: boolean | undefined = undefined

/** Sets the current fiber, and gives the one to set again afterwards. */
export const swapCurrent = (next: Partial<LazyFiber> | undefined): Partial<LazyFiber> | undefined => {
  const previous = current
  current = next
  return previous
}

const getCurrent = (): unknown => {
  const lazy = current
  if (lazy?.becomeFiber === undefined) return lazy
  // Starting a fiber reads the variable too.
  current = undefined
  return (current = lazy.becomeFiber() as typeof current)
}

/**
 * Any callback may call `Fiber.getCurrent()`, as those of `Effect.forEach` and `HttpClient` do, so Effect's variable
 * becomes an accessor, which to real fibers is the variable that it was. False if it cannot, or already is another's.
 */
export const canStandInForFibers = (): boolean => (isTrapped ??= trapCurrent())

const trapCurrent = (): boolean => {
  const found = Object.getOwnPropertyDescriptor(globalThis, currentFiber)
  if (found?.writable !== true) return false
  const accessor = { get: getCurrent, set: (fiber: typeof current) => void (current = fiber) }
  if (!Reflect.defineProperty(globalThis, currentFiber, accessor)) return false
  const sample = {}
  current = { becomeFiber: () => sample }
  const works = Fiber.getCurrent() === sample
  current = found.value
  return works
}
