import { Pipeable } from "effect"
import type { DataSource } from "../../dataSource/core.ts"
import { Get } from "../batching/request.ts"
import type { Source } from "../batching/source.ts"
import { Trie } from "../collections/trie.ts"

export const TypeId = "~sycorax/DataSource"

/** A change to a source's behaviour. Two with the same `identity` are the same wrapping, and give the same source. */
export interface Wrapping {
  readonly identity: ReadonlyArray<unknown>
  wrap(source: Source): Source
}

/** A public data source: a way from each key to the `Source` that answers it. */
export class Routes extends Pipeable.Class {
  readonly [TypeId] = TypeId
  readonly name: string
  readonly request: (key: unknown, optional: boolean) => Get
  /** Applies a wrapping to every source that is routed to. */
  readonly wrap: (wrapping: Wrapping) => Routes
  readonly get: (key: unknown) => Get
  readonly find: (key: unknown) => Get

  constructor(name: string, request: Routes["request"], wrap: Routes["wrap"]) {
    super()
    this.name = name
    this.request = request
    this.wrap = wrap
    this.get = (key) => request(key, false)
    this.find = (key) => request(key, true)
  }
}

/** Bounded, because an argument may differ at every call, as the time left until a deadline does. */
const known = new Trie<Routes>(1000)

/** Makes a derived source once for each `identity`, so that callers who derive it separately share its batches. */
export const once = (identity: ReadonlyArray<unknown>, make: () => Routes): Routes =>
  (known.at(identity).value ??= make())

export const routesTo = (source: Source): Routes =>
  once(
    [source],
    () =>
      new Routes(
        source.family.name,
        (key, optional) => new Get(source, key, optional),
        (wrapping) => once([source, ...wrapping.identity], () => routesTo(wrapping.wrap(source)))
      )
  )

// The boundary between the typed interface and its untyped implementation.
export const toDataSource = <K, A, E, R>(routes: Routes): DataSource<K, A, E, R> => routes as never
export const toRoutes = (source: DataSource<never, unknown, unknown, unknown>): Routes => source as never
