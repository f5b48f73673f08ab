/** Code that runs around the steps of a request. Ready-made wrappers are in `@sycorax/graphql-server/wrappers`. */
import type { QueryRun } from "@sycorax/effect-query"
import type { Types } from "effect"
import type * as Hooks from "./interpreter/hooks.ts"

export type { FieldReport } from "./executor/run/tally.ts"
export {
  type FieldCall,
  type FieldSite,
  type FieldWrapper,
  type RootField,
  RootFieldFailed,
  type RootFieldResult,
  type Validation,
  type Wrapper,
  type WrapperServices as Services
} from "./interpreter/hooks.ts"
export type { Fold, SelectedField } from "./interpreter/fold.ts"
export type { Operation } from "./interpreter/operation.ts"
export { type Refusal, refusal, type RefusalOptions } from "./interpreter/refusal.ts"
export { failuresOf, isStreamed, mapEvents, mapParts, withHttp } from "./interpreter/response.ts"

/**
 * Makes a wrapper from any of its hooks. It needs the services that they need.
 *
 * ```ts
 * const transactions = Wrapper.make({
 *   rootField: ({ operation }, next) =>
 *     operation.type === "mutation" ? SqlClient.use((sql) => sql.withTransaction(next)) : next
 * })
 * ```
 */
export const make = <
  R1 = never,
  R2 = never,
  R3 = never,
  R4 = never,
  R5 = never,
  R6 = never,
  R7 = never,
  R8 = never
>(hooks: {
  readonly request?: Hooks.RequestHook<R1> | undefined
  readonly parse?: Hooks.ParseHook<R2> | undefined
  readonly validate?: Hooks.ValidateHook<R3> | undefined
  readonly execute?: Hooks.ExecuteHook<R4> | undefined
  readonly introspection?: Hooks.ExecuteHook<R5> | undefined
  readonly rootField?: Hooks.RootFieldHook<R6> | undefined
  readonly field?: Hooks.FieldHook<R7> | undefined
  readonly fieldReports?: Hooks.ReportsHook<R8> | undefined
  readonly hideSuggestions?: boolean | undefined
}): Hooks.Wrapper<Types.NoInfer<R1 | R2 | R3 | R4 | R5 | R6 | Exclude<R7, QueryRun> | R8>> => hooks as Hooks.Wrapper
