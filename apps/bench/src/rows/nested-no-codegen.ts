import type { Row } from "../harness/Row.ts"
import { nested } from "../workloads/nested.ts"
import type { Operation } from "../workloads/schema.ts"

/** Code generation is banned, so graphql-jit cannot run. */
export const row: Row<Operation> = {
  workload: nested,
  ours: () => import("../contenders/graphql/sycorax.ts"),
  peers: [{ contender: () => import("../contenders/graphql/graphql-js.ts"), target: 6 }],
  nodeOptions: ["--disallow-code-generation-from-strings"]
}
