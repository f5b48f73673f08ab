declare const QueryRunTypeId: unique symbol

/**
 * The requirement that every query has: a run to batch and cache its requests. `Query.run` removes it, as
 * `Effect.scoped` removes `Scope`, so a forgotten run is a compile error.
 */
export interface QueryRun {
  readonly [QueryRunTypeId]: typeof QueryRunTypeId
}
