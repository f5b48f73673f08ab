import type { Row } from "../harness/Row.ts"
import { nested } from "../workloads/nested.ts"
import type { Operation } from "../workloads/schema.ts"

/** Generator resolvers. */
export const row: Row<Operation> = {
  workload: nested,
  ours: () => import("../contenders/graphql/sycorax-query-fn.ts"),
  peers: [{ contender: () => import("../contenders/graphql/graphql-jit.ts"), target: 2 }]
}
