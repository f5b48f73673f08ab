import { styleRow } from "../contenders/styleRow.ts"
import type { Row } from "../harness/Row.ts"
import type { Operation } from "../workloads/schema.ts"

/** Generators that read a service, and then a `get`. */
export const row: Row<Operation> = styleRow("fnUntraced", 1)
