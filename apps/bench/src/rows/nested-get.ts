import { styleRow } from "../contenders/styleRow.ts"
import type { Row } from "../harness/Row.ts"
import type { Operation } from "../workloads/schema.ts"

/** Resolvers that are a bare `get`. */
export const row: Row<Operation> = styleRow("get", 4)
