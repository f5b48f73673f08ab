import type { Row } from "../harness/Row.ts"
import { nested } from "../workloads/nested.ts"
import type { Operation } from "../workloads/schema.ts"

/** What the plugin alone gains: the server, the schema and its loaders are the same on both sides. */
export const row: Row<Operation> = {
  workload: nested,
  post: JSON.stringify({ query: nested.query }),
  ours: () => import("../contenders/http/yoga-sycorax.ts"),
  peers: [{ contender: () => import("../contenders/http/yoga.ts") }]
}
