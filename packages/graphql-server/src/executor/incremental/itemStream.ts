import type { Cause } from "effect"
import type { GraphQLError, ResponsePath } from "graphql"
import { bytesOfValue, type Row } from "../plan/rows.ts"
import type { Shape } from "../plan/shape.ts"
import { bytesOfPath } from "../run/budget.ts"
import { Column, Level } from "../run/column.ts"
import { locate } from "../run/errors.ts"
import type { Execution } from "../run/execution.ts"
import { Payload } from "../run/payload.ts"
import type { Items } from "./items.ts"

/** How far a stream reads ahead of its consumer, give or take a chunk. Items that are read together share batches. */
const readAhead = 100

/** One streamed item. Its root is a stand-in for the list, with the item at its real index. */
export class StreamItem extends Payload {
  readonly holder: Row = {}
  isDone = false

  get value(): unknown {
    return Object.values(this.holder)[0]
  }
}

/** Where a streamed list stands, and how its items are completed. */
export interface ListPlace {
  readonly column: Column
  readonly place: number
  readonly item: Shape
  readonly complete: (execution: Execution, column: Column, values: Array<unknown>) => void
}

/** The rest of a list under `@stream`: reads its items, completes them together, and gives them out in order. */
export class ItemStream {
  readonly path: ResponsePath
  readonly label: string | undefined
  /** Set when the items have run out, with the error if that is why. */
  private end: { readonly error: GraphQLError | undefined } | undefined = undefined
  private readonly execution: Execution
  private readonly list: ListPlace
  private readonly items: Items
  private nextIndex: number
  private queue: Array<StreamItem> = []
  private isReading = false

  constructor(execution: Execution, list: ListPlace, items: Items, index: number, label: string | undefined) {
    this.execution = execution
    this.list = list
    this.items = items
    this.nextIndex = index
    this.label = label
    this.path = list.column.pathOf(list.place)
  }

  /** Whether a null has taken the place of the list, or of something above it. */
  get isNulled(): boolean {
    const { column, place } = this.list
    const owner = column.level.containers[column.ownerOf(place)] as Row
    return column.isNulled(place) || owner[column.field.responseName] === null
  }

  /** Reads on, as far as it may. `onChange` is called when `take` may have something new. */
  read(onChange: () => void): void {
    if (this.isReading || this.end !== undefined || this.queue.length >= readAhead) return
    this.isReading = true
    this.items.read((failed, value) => {
      this.isReading = false
      this.execution.guard(() => {
        if (failed)
          this.end = { error: locate(this.execution, this.list.column.field, this.path, value as Cause.Cause<unknown>) }
        else if (value === undefined) this.end = { error: undefined }
        else this.completeChunk(value as ReadonlyArray<unknown>, onChange)
        if (this.end !== undefined) onChange()
        this.read(onChange)
      })
    })
  }

  /** The items that are ready, and how the stream ended if it has ended with them. */
  take(): { readonly items: ReadonlyArray<StreamItem>; readonly end: ItemStream["end"] } {
    const blocked = this.queue.findIndex((item) => !item.isDone || item.fatal !== undefined)
    const items = this.queue.splice(0, blocked === -1 ? this.queue.length : blocked)
    const fatal = this.queue[0]?.fatal
    return { items, end: fatal !== undefined ? { error: fatal } : this.queue.length === 0 ? this.end : undefined }
  }

  close(): void {
    this.end ??= { error: undefined }
    for (const item of this.queue.splice(0)) this.execution.drop(item)
    this.items.close()
  }

  private completeChunk(chunk: ReadonlyArray<unknown>, onChange: () => void): void {
    this.execution.spend(chunk.length, chunk.length * bytesOfValue + bytesOfPath(this.path) + (this.label?.length ?? 0))
    const items = chunk.map(() => {
      const item: StreamItem = new StreamItem(this.path, () => {
        item.isDone = true
        onChange()
      })
      item.hold(1)
      this.queue.push(item)
      return item
    })
    const level = new Level(
      undefined,
      items.map((item) => item.holder),
      items
    )
    items.forEach((item, index) => (item.root = { level, index }))
    const positions = chunk.map(() => this.nextIndex++)
    this.list.complete(
      this.execution,
      new Column(level, this.list.column.field.forStream(), this.list.item, undefined, positions),
      chunk.slice()
    )
    for (const item of items) item.release(1)
  }
}
