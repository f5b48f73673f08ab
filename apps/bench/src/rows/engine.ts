import type { Row } from "../harness/Row.ts"
import { lookups, type Lookups } from "../workloads/lookups.ts"

export const row: Row<Lookups> = {
  workload: lookups,
  ours: () => import("../contenders/engine/sycorax.ts"),
  peers: [
    { contender: () => import("../contenders/engine/dataloader.ts"), target: 3 },
    { contender: () => import("../contenders/engine/effect-request.ts"), target: 10 }
  ]
}
