import type { Row } from "../harness/Row.ts"
import { nested } from "../workloads/nested.ts"
import type { Operation } from "../workloads/schema.ts"

export const row: Row<Operation> = {
  workload: nested,
  ours: () => import("../contenders/graphql/sycorax.ts"),
  peers: [
    { contender: () => import("../contenders/graphql/graphql-jit.ts"), target: 4 },
    { contender: () => import("../contenders/graphql/graphql-js.ts") },
    { contender: () => import("../contenders/graphql/grafast.ts") }
  ]
}
