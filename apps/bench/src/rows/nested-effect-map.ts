import { styleRow } from "../contenders/styleRow.ts"
import type { Row } from "../harness/Row.ts"
import type { Operation } from "../workloads/schema.ts"

/** `Effect.map` over a `get`. */
export const row: Row<Operation> = styleRow("effectMap", 1.5)
