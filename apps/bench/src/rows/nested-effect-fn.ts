import type { Row } from "../harness/Row.ts"
import { nested } from "../workloads/nested.ts"
import type { Operation } from "../workloads/schema.ts"

/** Against the way in which Effect batches by itself. */
export const row: Row<Operation> = {
  workload: nested,
  ours: () => import("../contenders/graphql/sycorax-effect-fn.ts"),
  peers: [{ contender: () => import("../contenders/graphql/graphql-js-effect-request.ts"), target: 3 }]
}
