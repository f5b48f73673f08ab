import { Query } from "@sycorax/effect-query"
import { Effect } from "effect"
import type { Run } from "../../harness/Row.ts"
import type { Lookups } from "../../workloads/lookups.ts"
import { Groups, Items } from "../sources.ts"

export const name = "Sycorax"

const groupOf = (id: number) => Query.flatMap(Items.get(id), (item) => Groups.get(item.groupId))

export const prepare =
  ({ ids }: Lookups): Run =>
  () =>
    Effect.runPromise(Query.run(Query.forEach(ids, groupOf)))
