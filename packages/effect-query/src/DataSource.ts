/** Where queries get their data: functions that load many keys in one call. */
export * from "./dataSource/aspects.ts"
export * from "./dataSource/combinators.ts"
export type * from "./dataSource/core.ts"
export * from "./dataSource/intercept.ts"
export * from "./dataSource/keyed.ts"
export * from "./dataSource/requests.ts"
