import { Effect } from "effect"
import type { Run } from "../../harness/Row.ts"
import { backend } from "../../workloads/backend.ts"
import type { Lookups } from "../../workloads/lookups.ts"
import { requestFrom } from "../requests.ts"

export const name = "Effect.request"

const getItem = requestFrom(backend.items)
const getGroup = requestFrom(backend.groups)
const groupOf = (id: number) => Effect.flatMap(getItem(id), (item) => getGroup(item.groupId))

export const prepare =
  ({ ids }: Lookups): Run =>
  () =>
    Effect.runPromise(Effect.forEach(ids, groupOf, { concurrency: "unbounded" }))
