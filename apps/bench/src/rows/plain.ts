import type { Row } from "../harness/Row.ts"
import { plain } from "../workloads/plain.ts"
import type { Operation } from "../workloads/schema.ts"

export const row: Row<Operation> = {
  workload: plain,
  ours: () => import("../contenders/graphql/sycorax.ts"),
  peers: [
    { contender: () => import("../contenders/graphql/graphql-jit.ts"), target: 3 },
    { contender: () => import("../contenders/graphql/graphql-js.ts") },
    { contender: () => import("../contenders/graphql/grafast.ts") }
  ]
}
