import type { GraphQLObjectType } from "graphql"
import type { DeferUsage } from "./collectFields.ts"
import type { Field } from "./field.ts"
import { generate, type RowCode } from "./generate.ts"
import { bytesOfValue, type Row, Rows } from "./rows.ts"

/** Generating code costs about as much as building this many rows without it. A step counts as a third of that. */
const hot = 240
const heatOfStep = 80

/** The fields of a selection that are delivered later, under the same `@defer`s. */
export interface DeferredPart {
  readonly defers: ReadonlySet<DeferUsage>
  readonly selection: Selection
}

/** A node of the plan: one concrete type with one selection. */
export class Selection {
  readonly type: GraphQLObjectType
  readonly fields: ReadonlyArray<Field>
  /** The `@defer`s that begin here. */
  readonly defers: ReadonlyArray<DeferUsage>
  readonly deferred: ReadonlyArray<DeferredPart>
  /** What one row adds to a response, apart from the strings that are its values. */
  readonly bytes: number
  code: RowCode | undefined = undefined
  private heat = 0
  private template: Row | undefined = undefined

  constructor(
    type: GraphQLObjectType,
    fields: ReadonlyArray<Field>,
    defers: ReadonlyArray<DeferUsage>,
    deferred: ReadonlyArray<DeferredPart>
  ) {
    this.type = type
    this.fields = fields
    this.defers = defers
    this.deferred = deferred
    this.bytes = fields.reduce(
      (sum, { responseName, access }) =>
        sum + responseName.length + 3 + (access === "typename" ? type.name.length : 0) + bytesOfValue,
      2
    )
  }

  /** Has every key in its place from the start, so that the order in which results arrive does not show. */
  emptyRow(): Row {
    this.template ??= Object.fromEntries(
      this.fields.map((field) => [field.responseName, field.access === "typename" ? this.type.name : null])
    )
    return { ...this.template }
  }

  build(sources: ReadonlyArray<unknown>): Rows {
    if (this.heat < hot && (this.heat += heatOfStep + sources.length) >= hot) this.code = generate(this)
    const rows = new Rows(this, sources.length)
    if (this.code !== undefined) this.code.build(sources, rows)
    else for (let i = 0; i < sources.length; i++) rows.buildOne(sources[i], i)
    return rows
  }
}
