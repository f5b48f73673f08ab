import type { Row } from "../harness/Row.ts"
import { mixed } from "../workloads/mixed.ts"
import type { Operation } from "../workloads/schema.ts"

export const row: Row<Operation> = {
  workload: mixed,
  ours: () => import("../contenders/graphql/sycorax.ts"),
  peers: [
    { contender: () => import("../contenders/graphql/graphql-jit.ts"), target: 2 },
    { contender: () => import("../contenders/graphql/graphql-js.ts") }
  ]
}
