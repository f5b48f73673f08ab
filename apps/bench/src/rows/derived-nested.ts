import type { Row } from "../harness/Row.ts"
import { nested } from "../workloads/nested.ts"
import type { Operation } from "../workloads/schema.ts"

export const row: Row<Operation> = {
  workload: nested,
  ours: () => import("../contenders/graphql/sycorax-derived.ts"),
  peers: [{ contender: () => import("../contenders/graphql/sycorax.ts"), target: 0.87 }]
}
