import { coerceUsual, type Shape } from "./shape.ts"

export type Row = Record<string, unknown>

/**
 * Where a field's value comes from. The row builder finishes "typename" and, for usual values, "scalar". It reads a
 * "property" into a column that is then completed. A "resolver" is called for each parent.
 */
export type Access = "typename" | "scalar" | "property" | "resolver"

/** What building rows needs to know of a field. */
export interface RowField {
  readonly access: Access
  readonly responseName: string
  readonly shape: Shape
  readonly definition: { readonly name: string }
  readonly parentType: { readonly name: string }
}

/** What it needs to know of a selection. */
export interface RowLayout {
  readonly fields: ReadonlyArray<RowField>
  emptyRow(): Row
}

/** What a getter threw, standing in for its value. It is an Error so that one test finds it with returned Errors. */
export class Thrown extends Error {}

const thrown = (cause: unknown): Thrown => new Thrown("A getter threw.", { cause })

/** The values that were read for one field and remain to be completed; for all rows unless `indexes` says which. */
export interface Unfinished {
  readonly indexes: Array<number> | undefined
  readonly values: Array<unknown>
}

/** Without `new`; see Note [Young arrays] in effect-query. */
export const arrayOfSize = <A>(length: number): Array<A> => Array<A>(length)

/** What a value is taken to add to a response, beside its key and its text: a number, or quotes, and a comma. */
export const bytesOfValue = 4

/** A property as the default resolver reads it. */
export const readProperty = (source: unknown, name: string): unknown => {
  if (typeof source !== "function" && (typeof source !== "object" || source === null)) return undefined
  try {
    return (source as Row)[name]
  } catch (cause) {
    return thrown(cause)
  }
}

/** The result objects of one step, and what building them has left to do. */
export class Rows {
  readonly rows: Array<Row>
  /** By the position of the field in the selection. */
  readonly unfinished: Array<Unfinished | undefined>
  /** The length of all the strings in the rows. */
  text = 0
  private readonly selection: RowLayout

  constructor(selection: RowLayout, size: number) {
    this.selection = selection
    this.rows = arrayOfSize(size)
    this.unfinished = selection.fields.map(({ access }) =>
      access === "property" ? { indexes: undefined, values: arrayOfSize(size) } : undefined
    )
  }

  /** Sets aside a scalar's unusual value, such as a Promise or a number for a String. Gives what holds its place. */
  unusual(position: number, index: number, value: unknown): null {
    const { indexes, values } = (this.unfinished[position] ??= { indexes: [], values: [] })
    indexes!.push(index)
    values.push(value)
    return null
  }

  /** For generated code, which can import nothing. */
  thrown(cause: unknown): Thrown {
    return thrown(cause)
  }

  /** The row builder without generated code. */
  buildOne(source: unknown, index: number): void {
    const fields = this.selection.fields
    const row = (this.rows[index] = this.selection.emptyRow())
    for (let position = 0; position < fields.length; position++) {
      const { access, definition, responseName, shape } = fields[position]
      if (access === "property") {
        this.unfinished[position]!.values[index] = readProperty(source, definition.name)
      } else if (access === "scalar") {
        const value = readProperty(source, definition.name)
        if (shape.nonNull || (value !== null && value !== undefined)) {
          const result = (row[responseName] = coerceUsual(shape.builtin, value) ?? this.unusual(position, index, value))
          if (typeof result === "string") this.text += result.length
        }
      }
    }
  }
}
