import type { Row } from "../harness/Row.ts"
import { hello } from "../workloads/hello.ts"
import type { Operation } from "../workloads/schema.ts"

export const row: Row<Operation> = {
  workload: hello,
  post: JSON.stringify({ query: hello.query }),
  ours: () => import("../contenders/http/sycorax-node.ts"),
  peers: [
    { contender: () => import("../contenders/http/mercurius.ts"), target: 1.1 },
    { contender: () => import("../contenders/http/apollo.ts") }
  ]
}
