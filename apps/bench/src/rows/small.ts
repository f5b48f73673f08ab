import type { Row } from "../harness/Row.ts"
import { small } from "../workloads/small.ts"
import type { Operation } from "../workloads/schema.ts"

export const row: Row<Operation> = {
  workload: small,
  ours: () => import("../contenders/graphql/sycorax.ts"),
  peers: [
    { contender: () => import("../contenders/graphql/graphql-jit.ts"), target: 1 },
    { contender: () => import("../contenders/graphql/sycorax-dataloader.ts") },
    { contender: () => import("../contenders/graphql/graphql-js.ts") },
    { contender: () => import("../contenders/graphql/grafast.ts") }
  ]
}
