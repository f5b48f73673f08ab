import { postgresRow } from "../contenders/postgres/row.ts"
import type { Row } from "../harness/Row.ts"
import { pages } from "../workloads/postgres/operations.ts"
import type { Operation } from "../workloads/schema.ts"

export const row: Row<Operation> = postgresRow(pages, "structs", 3)
