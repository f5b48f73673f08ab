import { styleRow } from "../contenders/styleRow.ts"
import type { Row } from "../harness/Row.ts"
import type { Operation } from "../workloads/schema.ts"

/** Resolvers that get their source from a service. */
export const row: Row<Operation> = styleRow("service", 2)
