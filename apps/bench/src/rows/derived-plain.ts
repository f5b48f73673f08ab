import type { Row } from "../harness/Row.ts"
import { plain } from "../workloads/plain.ts"
import type { Operation } from "../workloads/schema.ts"

export const row: Row<Operation> = {
  workload: plain,
  ours: () => import("../contenders/graphql/sycorax-derived.ts"),
  peers: [{ contender: () => import("../contenders/graphql/sycorax.ts"), target: 0.87 }]
}
