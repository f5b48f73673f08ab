import type { Row } from "../harness/Row.ts"
import type { Traffic } from "../workloads/backend.ts"
import { federated } from "../workloads/federation/operation.ts"
import type { Operation } from "../workloads/schema.ts"

export const row: Row<Operation> = {
  workload: federated,
  post: JSON.stringify({ query: federated.query }),
  setUp: async () => (await import("../workloads/federation/setUp.ts")).subgraphs,
  sharedTraffic: async ({ TRAFFIC_URL }) => (await (await fetch(TRAFFIC_URL)).json()) as Traffic,
  ours: () => import("../contenders/gateway/sycorax.ts"),
  peers: [
    { contender: () => import("../contenders/gateway/apollo.ts"), target: 1 },
    { contender: () => import("../contenders/gateway/yoga.ts"), target: 1 }
  ]
}
