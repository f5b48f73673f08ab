import type { Row } from "../../harness/Row.ts"
import type { Operation } from "../../workloads/schema.ts"

/** A workload on a PostgreSQL that is started for it, against graphql-jit with `pg`. */
export const postgresRow = (workload: Operation, rows: "structs" | "classes", target: number): Row<Operation> => ({
  workload,
  setUp: async () => (await import("../../workloads/postgres/database.ts")).database,
  ours: async () => (await import("./sycorax.ts"))[rows],
  peers: [{ contender: () => import("./graphql-jit.ts"), target }]
})
