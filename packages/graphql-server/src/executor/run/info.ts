import type { GraphQLResolveInfo, ResponsePath } from "graphql"
import type { ValidatedExecutionArgs } from "../../internal/versions/types.ts"
import { isGraphQL16 } from "../../internal/versions/version.ts"
import type { Field } from "../plan/field.ts"
import { isPromise } from "./values.ts"

type Helpers = ReturnType<GraphQLResolveInfo["getAsyncHelpers"]>

/** Makes the `info` of resolvers, and keeps what it lets them reach: the abort signal and the tracked Promises. */
export class Infos {
  private readonly args: ValidatedExecutionArgs
  private controller: AbortController | undefined = undefined
  private ended: { readonly reason: unknown } | undefined = undefined
  private readonly tracked = new Set<Promise<unknown>>()
  /** The tracked thenables. A lazy one, such as a SQL builder, would do its work again at a second call of `then`. */
  private adopted: WeakMap<PromiseLike<unknown>, Promise<unknown>> | undefined = undefined
  private shared: Map<ResponsePath, GraphQLResolveInfo> | undefined = undefined
  private nodes: Map<Field, Field["nodes"]> | undefined = undefined
  private readonly getAbortSignal = this.abortSignal.bind(this)
  private readonly getAsyncHelpers = this.asyncHelpers.bind(this)

  constructor(args: ValidatedExecutionArgs) {
    this.args = args
  }

  /** The `info` of one field of one object. Its resolver, `resolveType` and `isTypeOf` all get the same. */
  at(field: Field, path: ResponsePath): GraphQLResolveInfo {
    const { named } = field
    if (named.kind === "leaf" || (named.kind === "object" && !named.of.isTypeOf)) return this.make(field, path)
    let info = this.shared?.get(path)
    if (info === undefined) (this.shared ??= new Map()).set(path, (info = this.make(field, path)))
    return info
  }

  make(field: Field, path: ResponsePath): GraphQLResolveInfo {
    const { schema, fragmentDefinitions, rootValue, operation, variableValues } = this.args
    return {
      fieldName: field.definition.name,
      fieldNodes: isGraphQL16 ? this.nodesOf(field) : field.nodes.slice(),
      returnType: field.definition.type,
      parentType: field.parentType,
      path,
      schema,
      fragments: fragmentDefinitions,
      rootValue,
      operation,
      variableValues,
      getAbortSignal: this.getAbortSignal,
      getAsyncHelpers: this.getAsyncHelpers
    }
  }

  /** Keeps a Promise that nobody waits for from being an unhandled rejection, and lets `allSettled` wait for it. */
  track(thenable: PromiseLike<unknown>): void {
    const promise = this.promiseOf(thenable)
    if (promise !== thenable) (this.adopted ??= new WeakMap()).set(thenable, promise)
    const forget = (): boolean => this.tracked.delete(settled)
    const settled: Promise<unknown> = promise.then(forget, forget)
    this.tracked.add(settled)
  }

  promiseOf(thenable: PromiseLike<unknown>): Promise<unknown> {
    return this.adopted?.get(thenable) ?? Promise.resolve(thenable)
  }

  whenSettled(callback: () => void): void {
    if (this.tracked.size === 0) callback()
    else Promise.all(this.tracked).then(() => this.whenSettled(callback))
  }

  abort(reason: unknown): void {
    this.ended ??= { reason }
    this.controller?.abort(reason)
  }

  /** graphql 16 gives all infos of a field in one request the same array, and libraries key on it. */
  private nodesOf(field: Field): Field["nodes"] {
    let nodes = this.nodes?.get(field)
    if (nodes === undefined) (this.nodes ??= new Map()).set(field, (nodes = field.nodes.slice()))
    return nodes
  }

  private abortSignal(): AbortSignal {
    this.controller ??= new AbortController()
    if (this.ended !== undefined) this.controller.abort(this.ended.reason)
    return this.controller.signal
  }

  private asyncHelpers(): Helpers {
    const track = (values: ReadonlyArray<unknown>): void =>
      values.forEach((value) => isPromise(value) && this.track(value))
    return {
      track,
      promiseAll: (values) => {
        const promises = values.map((value) => Promise.resolve(value))
        track(promises)
        return Promise.all(promises)
      }
    }
  }
}
