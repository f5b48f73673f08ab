import { styleRow } from "../contenders/styleRow.ts"
import type { Row } from "../harness/Row.ts"
import type { Operation } from "../workloads/schema.ts"

/** One traced function for each field. */
export const row: Row<Operation> = styleRow("resolveAll", 3)
