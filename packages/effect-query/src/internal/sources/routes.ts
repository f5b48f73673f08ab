import * as Pipeable from "effect/Pipeable"
import type { DataSource } from "../../dataSource/core.ts"
import { Get } from "../batching/request.ts"
import type { Family, Source } from "../batching/source.ts"
import { Trie } from "../collections/trie.ts"
import { type AnyEffect, MapValue } from "../evaluation/node.ts"
import { identityOf, snapshotOf } from "../keys/identity.ts"

export const TypeId = "~sycorax/DataSource"

/** A change to a source's behaviour. Two with the same `identity` are the same wrapping, and give the same source. */
export interface Wrapping {
  readonly identity: ReadonlyArray<unknown>
  wrap(source: Source): Source
}

/** A key with private state cannot be copied. If it changes before its answer comes, that may be another key's. */
export const guarded = (request: Get): AnyEffect => {
  const { key } = request
  if (typeof key !== "object" || key === null) return request
  const { shown } = identityOf(key)
  if (shown === "") return request
  return new MapValue(request, (value: unknown) => {
    if (identityOf(key).shown === shown) return value
    throw new TypeError(
      `A key of "${request.source.family.name}" changed while it waited for its answer. It has private state and cannot be copied, so make a new key for each request.`
    )
  })
}

/** A public data source: a way from each key to the `Source` that answers it. */
export class Routes extends Pipeable.Class {
  readonly [TypeId] = TypeId
  readonly name: string
  readonly request: (key: unknown, optional: boolean) => Get
  /** Applies a wrapping to every source that is routed to. */
  readonly wrap: (wrapping: Wrapping) => Routes
  readonly get: (key: unknown) => AnyEffect
  readonly find: (key: unknown) => AnyEffect
  /** Gives the one spelling of a key, so that a source in front of this one takes the same keys for equal. */
  readonly normalize: Family["normalize"]

  constructor(name: string, request: Routes["request"], wrap: Routes["wrap"], normalize?: Family["normalize"]) {
    super()
    this.name = name
    this.request = request
    this.wrap = wrap
    this.normalize = normalize
    this.get = (key) => guarded(request(key, false))
    this.find = (key) => guarded(request(key, true))
  }
}

/** Bounded, because an argument may differ at every call, as the time left until a deadline does. */
const known = new Trie<Routes>(1000)

/** Makes a derived source once for each `identity`, so that callers who derive it separately share its batches. */
export const once = (identity: ReadonlyArray<unknown>, make: () => Routes): Routes =>
  (known.at(identity).value ??= make())

const requestOf = (source: Source): Routes["request"] => {
  const { normalize } = source.family
  return normalize === undefined
    ? (key, optional) => new Get(source, snapshotOf(key), optional)
    : (key, optional) => new Get(source, snapshotOf(normalize(snapshotOf(key))), optional)
}

export const routesTo = (source: Source): Routes =>
  once(
    [source],
    () =>
      new Routes(
        source.family.name,
        requestOf(source),
        (wrapping) => once([source, ...wrapping.identity], () => routesTo(wrapping.wrap(source))),
        source.family.normalize
      )
  )

// The boundary between the typed interface and its untyped implementation.
export const toDataSource = <K, A, E, R>(routes: Routes): DataSource<K, A, E, R> => routes as never
export const toRoutes = (source: DataSource<never, unknown, unknown, unknown>): Routes => source as never
