/** The object that stands in for a service. */
import { Effect, Effectable, Sink, Stream } from "effect"
import { errorAt } from "../internal/site.ts"
import type { Args, Call, Key } from "./call.ts"
import type { Made, Session } from "./Session.ts"

type Service = Readonly<Record<PropertyKey, unknown>>

const nothing = { effect: Effect.void, stream: Stream.empty, sink: Sink.drain, plain: undefined }

type AnySink = Sink.Sink<unknown, unknown, unknown, unknown>

/** The Sink of the call that is accepted when this one starts. What that has pulled is checked when it ends. */
const sinkOf = (session: Session, made: Made, answer: (call: Call) => unknown): AnySink =>
  Sink.fromTransform((upstream, scope) =>
    Effect.flatMap(session.accept(made), (call) => {
      const sink = answer(call) as AnySink
      if (call.input === undefined) return sink.transform(upstream, scope)
      const input: Array<unknown> = []
      const watched = Effect.tap(upstream, (items) => Effect.sync(() => items.forEach((item) => input.push(item))))
      return Effect.onExit(sink.transform(watched, scope), () => session.checkInput(call, input))
    })
  )

/** An Effect, a Stream or a Sink counts as a call each time that it is run, and not when it is built. */
const use = (session: Session, { key, member, kind }: Call, real: Service | undefined, args?: Args): unknown => {
  const answer = (call: Call): unknown => {
    if (call.answer !== undefined) return call.answer(...(args ?? []))
    if (real === undefined) return nothing[kind]
    return args === undefined ? real[member] : Reflect.apply(real[member] as () => unknown, real, args)
  }
  const made = { key, member, args }
  if (kind === "plain") return answer(session.acceptSync(made))
  if (kind === "sink") return sinkOf(session, made, answer)
  const result = Effect.map(
    Effect.suspend(() => session.accept(made)),
    answer
  )
  // The types of `Mock.effect` and `Mock.stream` vouch for what the answer is.
  return kind === "effect"
    ? Effect.flatten(result as Effect.Effect<Effect.Effect<unknown>>)
    : Stream.unwrap(result as Effect.Effect<Stream.Stream<unknown>>)
}

/** Nothing says what kind a member without expectations is, so it fails as a function, an Effect, a Stream and a Sink. */
const unexpected = (session: Session, key: Key, member: string): unknown => {
  const run = Effect.suspend(() => session.accept({ key, member, args: undefined }))
  const { apply, bind, call } = Function.prototype
  const method = (...args: Args): unknown => session.acceptSync({ key, member, args })
  Object.assign(method, { apply, bind, call, [Stream.TypeId]: {}, channel: Stream.fromEffect(run).channel })
  Object.assign(method, { transform: () => run })
  return Object.setPrototypeOf(method, Effectable.Prototype({ label: "Mock", evaluate: () => run }))
}

/** What promises, printers and Effect's guards look for in any object. */
const isProbe = (name: string): boolean => /^(?:[~@$_]|(?:then|toJSON|asymmetricMatch|nodeType)$)/.test(name)

/** Members that no expectation names are the real service's, if there is one. */
export const makeService = (session: Session, key: Key, real: Service | undefined): unknown => {
  const members: Record<PropertyKey, unknown> = {}
  const define = (name: string, get: () => unknown): void =>
    void Object.defineProperty(members, name, { get, enumerable: true, configurable: true })
  for (const name of Object.keys(real ?? {})) define(name, () => real?.[name])
  for (const call of session.calls) {
    if (call.key.key !== key.key) continue
    if (real !== undefined && !(call.member in real)) {
      throw errorAt(call.site, "MockError", `The real ${key.key} has no member "${call.member}" to spy on.`)
    }
    const method = (...args: Args): unknown => use(session, call, real, args)
    define(call.member, call.args === undefined ? () => use(session, call, real) : () => method)
  }
  return new Proxy(members, {
    has: (_, name) => name in members || (real !== undefined && name in real),
    get: (_, name) => {
      if (name in members) return members[name]
      if (real === undefined)
        return typeof name === "symbol" || isProbe(name) ? undefined : unexpected(session, key, name)
      // A method of a class may use private fields, which the proxy lacks.
      const value = real[name]
      return typeof value === "function" ? value.bind(real) : value
    }
  })
}
