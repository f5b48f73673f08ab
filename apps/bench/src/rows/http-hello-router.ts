import type { Row } from "../harness/Row.ts"
import { hello } from "../workloads/hello.ts"
import type { Operation } from "../workloads/schema.ts"

export const row: Row<Operation> = {
  workload: hello,
  post: JSON.stringify({ query: hello.query }),
  ours: () => import("../contenders/http/sycorax-router.ts"),
  peers: [
    { contender: () => import("../contenders/http/yoga.ts"), target: 2.5 },
    { contender: () => import("../contenders/http/empty-route.ts") }
  ]
}
