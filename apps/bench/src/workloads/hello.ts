import type { Operation } from "./schema.ts"

/** One constant field, so that a server's own cost is all there is. */
export const hello: Operation = { query: "{ hello }", byHand: () => ({ data: { hello: "world" } }) }
