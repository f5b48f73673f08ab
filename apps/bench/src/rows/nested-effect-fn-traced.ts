import { styleRow } from "../contenders/styleRow.ts"
import type { Row } from "../harness/Row.ts"
import type { Operation } from "../workloads/schema.ts"

/** A span for each parent. */
export const row: Row<Operation> = styleRow("fnTraced")
