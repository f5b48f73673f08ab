import type { Row } from "../harness/Row.ts"
import { nested } from "../workloads/nested.ts"
import type { Operation } from "../workloads/schema.ts"

export const row: Row<Operation> = {
  workload: nested,
  post: JSON.stringify({ query: nested.query }),
  ours: () => import("../contenders/http/sycorax-node.ts"),
  peers: [
    { contender: () => import("../contenders/http/mercurius.ts"), target: 2.5 },
    { contender: () => import("../contenders/http/yoga.ts") },
    { contender: () => import("../contenders/http/apollo.ts") }
  ]
}
