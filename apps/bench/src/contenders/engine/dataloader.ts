import DataLoader from "dataloader"
import type { Run } from "../../harness/Row.ts"
import { backend } from "../../workloads/backend.ts"
import type { Item } from "../../workloads/data.ts"
import type { Lookups } from "../../workloads/lookups.ts"

export const name = "DataLoader"

export const prepare =
  ({ ids }: Lookups): Run =>
  () => {
    const items = new DataLoader(backend.items)
    const groups = new DataLoader(backend.groups)
    const groupOf = (item: Item) => groups.load(item.groupId)
    return Promise.all(ids.map((id) => items.load(id).then(groupOf)))
  }
