import type { Workload } from "../harness/Row.ts"
import { backend } from "./backend.ts"
import { items } from "./data.ts"

/** A workload for the contenders in `contenders/engine/`: for each id, get the item and then its group. */
export interface Lookups extends Workload {
  readonly ids: ReadonlyArray<number>
}

const ids = items.map((item) => item.id)

/** 10,000 items in 1,000 groups: two batches. */
export const lookups: Lookups = {
  ids,
  async byHand() {
    const items = await backend.items(ids)
    const positions = new Map<number, number>()
    for (const { groupId } of items) if (!positions.has(groupId)) positions.set(groupId, positions.size)
    const groups = await backend.groups([...positions.keys()])
    return items.map((item) => groups[positions.get(item.groupId)!])
  }
}
