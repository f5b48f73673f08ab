/** Expectations about the calls that a service gets, and layers that verify them. */
import { Context, Effect, Function, Layer, Pipeable } from "effect"
import { type Site, siteOf } from "./internal/site.ts"
import { type Key, type Kind, makeCall, type Options } from "./mocks/call.ts"
import { done, type Pattern } from "./mocks/pattern.ts"
import { makeService } from "./mocks/service.ts"
import { Session } from "./mocks/Session.ts"
import type { Any, Combine, Expect, Expectation, Repeat } from "./mocks/types.ts"

export type { Expectation }

interface Contents {
  readonly pattern: Pattern
  readonly keys: ReadonlyArray<Key>
}

const TypeId = "~@sycorax/testkit/Expectation"

const make = (contents: Contents): Expectation<never> =>
  Object.assign(Object.create(Pipeable.Prototype), { [TypeId]: contents })

/** The public type has only the phantom fields. */
const contentsOf = (self: Any): Contents => self[TypeId] as Contents

const expecting = (kind: Kind) =>
  function expect(key: Key, member: string, options?: object): Expectation<never> {
    const call = makeCall(siteOf(expect), kind, key, member, options as Options | undefined)
    return make({ pattern: { kind: "call", call }, keys: [key] })
  }

/** Expects one run of an Effect: a property, or what a method gives. Its result is a `value`, `error` or `answer`. */
export const effect: Expect<"effect"> = expecting("effect")

/** Expects one run of a Stream. Its result is `values`, an `error` after them, or an `answer`. */
export const stream: Expect<"stream"> = expecting("stream")

/** Expects one run of a Sink, which must be fed `input` if that is given. Its result is a `value`, `error` or `answer`. */
export const sink: Expect<"sink"> = expecting("sink")

/**
 * The same key, with generic or overloaded methods typed as `Shape` says, so that expectations of them are checked for
 * those types. The service must fit the shape.
 */
export const specialize =
  <Shape>() =>
  <I, S extends Shape>(key: Context.Key<I, S>): Context.Key<I, Shape> =>
    key

/** Expects one call of a plain method, or one read of a plain property. An `error` is thrown. */
export const plain: Expect<"plain"> = expecting("plain")

/** Provides the service, and expects no call of it. */
export const unused = <I, S>(key: Context.Key<I, S>): Expectation<I> => make({ pattern: done, keys: [key] })

const combining =
  (kind: "inOrder" | "inAnyOrder" | "either") =>
  (...given: ReadonlyArray<Any>): Expectation<never> => {
    if (kind === "either" && given.length === 0) throw new RangeError("Mock.either needs at least one expectation.")
    const parts = given.map(contentsOf)
    return make({
      pattern: { kind, parts: parts.map(({ pattern }) => pattern) },
      keys: [...new Set(parts.flatMap(({ keys }) => keys))]
    })
  }

/** All of them, one after another. */
export const inOrder: Combine = combining("inOrder")

/** All of them. The calls of one may come between those of another. */
export const inAnyOrder: Combine = combining("inAnyOrder")

/** Exactly one of them. */
export const either: Combine<readonly [Any, ...Array<Any>]> = combining("either")

const repeating = (bounds: (times: number) => { readonly min: number; readonly max: number }): Repeat =>
  Function.dual(2, (self: Any, times: number) => {
    if (!Number.isInteger(times) || times < 0) {
      throw new RangeError(`A number of calls must be a whole number from 0, but it was ${times}.`)
    }
    const { pattern, keys } = contentsOf(self)
    return make({ pattern: { kind: "repeat", part: pattern, ...bounds(times) }, keys })
  })

/** This many times, one after another. */
export const exactly: Repeat = repeating((times) => ({ min: times, max: times }))

/** This many times or more. `atLeast(0)` is a stub. */
export const atLeast: Repeat = repeating((times) => ({ min: times, max: Infinity }))

/** This many times or fewer. */
export const atMost: Repeat = repeating((times) => ({ min: 0, max: times }))

const build = Effect.fnUntraced(function* (self: Any, site: Site, isSpy: boolean) {
  const { pattern, keys } = contentsOf(self)
  const session = new Session(pattern, site)
  let services: Context.Context<never> = Context.empty()
  for (const key of keys) {
    const real = isSpy ? ((yield* key) as Record<string, unknown>) : undefined
    services = Context.add(services, key, makeService(session, key, real))
  }
  yield* Effect.addFinalizer(() => session.verify())
  return services
})

/** The keys, whose types were erased, are those of `I`. */
const toLayer = <I, R>(self: Any, site: Site, isSpy: boolean): Layer.Layer<I, never, R> =>
  Layer.effectContext(build(self, site, isSpy)) as Layer.Layer<I, never, R>

/**
 * Mocks of the services that the expectation names. Each build starts afresh, and is verified when it is released. An
 * unexpected call fails the test even if something catches it.
 */
export const layer = <I>(self: Expectation<I>): Layer.Layer<I> => toLayer(self, siteOf(layer), false)

/**
 * `layer`, in front of the real services. Those answer the expected calls that have no result, and get, unchecked, all
 * calls of the members that the expectation does not name.
 */
export const spy = <I>(self: Expectation<I, unknown>): Layer.Layer<I, never, I> => toLayer(self, siteOf(spy), true)
