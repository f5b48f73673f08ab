import type { Row } from "../harness/Row.ts"
import { nested } from "../workloads/nested.ts"
import type { Operation } from "../workloads/schema.ts"
import type * as Styles from "./styles.ts"

/** The nested workload with resolvers of one style, against graphql-jit. */
export const styleRow = (style: keyof typeof Styles, target?: number): Row<Operation> => ({
  workload: nested,
  ours: async () => (await import("./styles.ts"))[style](),
  peers: [{ contender: () => import("./graphql/graphql-jit.ts"), ...(target !== undefined && { target }) }]
})
