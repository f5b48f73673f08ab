/** What every load of a table does: it finds the client, encodes the keys, and runs a statement. */
import * as Cause from "effect/Cause"
import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import * as SqlClient from "effect/sql/SqlClient"
import type * as SqlError from "effect/sql/SqlError"
import type { Slot } from "../internal/batching/source.ts"
import { type Column, keyEncoder, type Stored } from "./columns.ts"
import { type Decode, decoderOf, type Values } from "./decoding.ts"
import { type Dialect, dialectOf, type Value } from "./dialects.ts"
import { explained, isBadParameter } from "./errors.ts"
import { type Selection, shownKey } from "./selection.ts"
import { type Read, Statements } from "./statements.ts"

/** A key that is on its way to the store. */
export interface Asked {
  readonly slot: Slot
  /** As its caller gave it. */
  readonly key: unknown
  readonly tuple: ReadonlyArray<Value>
}

export type Load = Effect.Effect<unknown, unknown, unknown>

/** Enough to single out a few bad keys among very many, while a batch of bad ones costs a bounded number of statements. */
const maxSplits = 64

const encoders = new WeakMap<Column, (key: unknown) => Stored | null>()

const encoderOf = (column: Column): ((key: unknown) => Stored | null) => {
  if (!encoders.has(column)) encoders.set(column, keyEncoder(column))
  return encoders.get(column)!
}

export class Reader {
  readonly selection: Selection
  readonly dialect: Dialect
  readonly statements: Statements
  readonly decode: Decode
  private readonly encoders: ReadonlyArray<(key: unknown) => Stored | null>
  private readonly isInTransaction: boolean

  private constructor(selection: Selection, context: Context.Context<SqlClient.SqlClient>) {
    const sql = Context.get(context, SqlClient.SqlClient)
    const dialect = dialectOf(sql)
    if (typeof dialect === "string")
      throw new Error(
        `The table "${selection.table.name}" cannot be read from ${dialect}, only from PostgreSQL or SQLite.`
      )
    this.selection = selection
    this.dialect = dialect
    this.statements = new Statements(sql, dialect, selection)
    this.decode = decoderOf(selection.table)
    this.encoders = selection.by.map(encoderOf)
    this.isInTransaction = Context.getOrUndefined(context, sql.transactionService) !== undefined
  }

  static use(selection: Selection, load: (reader: Reader) => Load): Load {
    return Effect.contextWith((context: Context.Context<SqlClient.SqlClient>) => load(new Reader(selection, context)))
  }

  /** The values that a key is compared by. Undefined if the slot has been answered: with `none`, if no row can have it. */
  tupleOf(slot: Slot, key: unknown, none: unknown): Array<Value> | undefined {
    const { by, isComposite, name } = this.selection
    try {
      const tuple = this.encoders.map((encode, i) =>
        encode(isComposite ? (key as Record<string, unknown>)[by[i].field] : key)
      )
      if (tuple.every((value) => value !== null && this.dialect.canHold(value))) return tuple as Array<Value>
      slot.succeed(none)
    } catch (error) {
      slot.fail(Cause.die(new TypeError(`"${name}" was asked for a wrong key. ${(error as Error).message}`)))
    }
    return undefined
  }

  /** The keys that a row might have. The others are answered. */
  ask(slots: ReadonlyArray<Slot>, none: unknown): Array<Asked> {
    const asked: Array<Asked> = []
    for (const slot of slots) {
      const tuple = this.tupleOf(slot, slot.key, none)
      if (tuple !== undefined) asked.push({ slot, key: slot.key, tuple })
    }
    return asked
  }

  /**
   * Runs a statement, and has `answer` give its result to the keys. If the store cannot read one of the keys, each half
   * of them is tried by itself, so that only that one fails; but an error ends a transaction, and there they all do.
   */
  run(
    asked: ReadonlyArray<Asked>,
    statementFor: (tuples: ReadonlyArray<Asked["tuple"]>) => Read,
    answer: (asked: ReadonlyArray<Asked>, rows: ReadonlyArray<Values>) => Load
  ): Load {
    let splitsLeft = maxSplits
    const attempt = (part: ReadonlyArray<Asked>): Load =>
      Effect.matchEffect(this.valuesOf(statementFor(part.map(({ tuple }) => tuple))), {
        onSuccess: (rows) => answer(part, rows),
        onFailure: (error): Load => {
          if (part.length > 1 && !this.isInTransaction && isBadParameter(error) && splitsLeft-- > 0)
            return Effect.forEach([part.slice(0, part.length >> 1), part.slice(part.length >> 1)], attempt)
          const keys = part.map(({ key }) => shownKey(this.selection.table, this.selection.by, key))
          const cause = Cause.fail(explained(error, this.selection.table.name, keys))
          for (const { slot } of part) slot.fail(cause)
          return Exit.void
        }
      })
    return asked.length === 0 ? Exit.void : attempt(asked)
  }

  private valuesOf(statement: Read): Effect.Effect<ReadonlyArray<Values>, SqlError.SqlError> {
    // SQLite's driver would refuse the whole result for one large integer.
    if (this.dialect.name === "sqlite") return Effect.provideService(statement.values, SqlClient.SafeIntegers, true)
    // Arrays are faster, but the client transforms the keys inside JSON only in objects.
    if (!this.selection.table.columns.some((column) => column.mayHoldJson)) return statement.values
    return Effect.map(statement, (rows) => rows.map(Object.values))
  }
}
