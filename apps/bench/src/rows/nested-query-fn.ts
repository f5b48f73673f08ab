import { styleRow } from "../contenders/styleRow.ts"
import type { Row } from "../harness/Row.ts"
import type { Operation } from "../workloads/schema.ts"

/** Generators that the engine owns. */
export const row: Row<Operation> = styleRow("queryFn", 2)
