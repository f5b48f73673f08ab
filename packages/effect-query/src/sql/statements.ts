/**
 * The statements that read a selection for many keys. Each row of a result starts with the position of its key. In
 * them `k` is the keys (see Note [Keys as one parameter]), `t` the table, and `c<n>` its nth column.
 */
import type { Statement } from "effect/sql"
import type { Column } from "./columns.ts"
import type { Dialect, Input, Keys, Value } from "./dialects.ts"
import type { Link, Selection, Term } from "./selection.ts"

type Fragment = Statement.Fragment
type Tuples = ReadonlyArray<ReadonlyArray<Value>>
export type Read = Statement.Statement<object>

/** For each term of an order, whether a cursor's value is null. Those that are not follow the key in each tuple. */
export type Nulls = ReadonlyArray<boolean>

/** What the pages of one statement have in common. They run from the cursor `from` towards the cursor `to`. */
export interface PageShape {
  readonly isBackward: boolean
  readonly limit: number
  readonly from: Nulls | undefined
  readonly to: Nulls | undefined
}

export class Statements {
  private readonly sql: Statement.Constructor
  private readonly dialect: Dialect
  private readonly selection: Selection
  private readonly columns: ReadonlyArray<Column>

  constructor(sql: Statement.Constructor, dialect: Dialect, selection: Selection) {
    this.sql = sql
    this.dialect = dialect
    this.selection = selection
    this.columns = selection.table.columns
  }

  /** Gives the position, and then every column. */
  rows(tuples: Tuples): Read {
    const { sql, selection } = this
    const { position, from } = this.joined(tuples)
    const sorted = selection.order ? sql` ORDER BY ${this.order(selection.order, false)}` : sql``
    return sql`SELECT ${position} AS n, ${this.list(this.columns)} FROM ${from}${sorted}`
  }

  /** Gives the position and the number of rows, for each key that has any. */
  counts(tuples: Tuples): Read {
    const { position, from } = this.joined(tuples)
    return this.sql`SELECT ${position} AS n, count(*) AS total FROM ${from} GROUP BY 1`
  }

  /** Gives the position, every column, and the text of each sort value. The store reads no more than the pages. */
  pages(tuples: Tuples, shape: PageShape): Read {
    const { sql, dialect } = this
    const { table, by, order = [] } = this.selection
    const bounds = [shape.from, shape.to].flatMap((nulls) => order.filter((_, index) => nulls?.[index] === false))
    const inputs = bounds.map(({ column }) => ({ table: table.name, column: column.name, isWhole: false }))
    const keys = dialect.keys(sql, [...this.keyInputs(), ...inputs], tuples)
    const unused = keys.values.slice(by.length)
    const cursorOf = (nulls: Nulls): Array<Fragment | null> => nulls.map((isNull) => (isNull ? null : unused.shift()!))
    const ranges = shape.from && this.rangesPast(cursorOf(shape.from), shape.isBackward)
    const end = shape.to ? [this.anyOf(this.rangesPast(cursorOf(shape.to), !shape.isBackward))] : []

    const sorted = this.order(order, shape.isBackward)
    const firstOf = (columns: ReadonlyArray<Column>, from: Fragment): Fragment =>
      sql`SELECT ${this.list(columns)} FROM ${from} ORDER BY ${sorted} LIMIT ${shape.limit}`
    const within = (...range: Array<Fragment>): Fragment =>
      sql`${this.table()} WHERE ${sql.and([...this.belongs(keys), ...range, ...end])}`
    const carried = dialect.hasLateral ? this.columns : order.map(({ column }) => column)
    const merged = (parts: ReadonlyArray<Fragment>): Fragment =>
      sql.join(" UNION ALL ", false)(parts.map((range) => sql`SELECT * FROM (${firstOf(carried, within(range))}) t`))
    const candidates = !ranges ? within() : ranges.length <= 1 ? within(this.anyOf(ranges)) : sql`(${merged(ranges)}) t`

    const paged = dialect.hasLateral
      ? sql`LATERAL (${firstOf(this.columns, candidates)}) t`
      : sql`${this.table([])} WHERE (${this.list(table.key)}) IN (${firstOf(table.key, candidates)})`
    const texts = order.map(({ column }, i) => sql`${dialect.textOf(sql, this.at(column))} AS ${sql.literal(`s${i}`)}`)
    const results = sql`${keys.position} AS n, ${this.list(this.columns)}, ${sql.csv(texts)}`
    return sql`SELECT ${results} FROM ${keys.from} CROSS JOIN ${paged} ORDER BY 1, ${sorted}`
  }

  private keyInputs(): Array<Input> {
    const { by, link, table } = this.selection
    return by.map(({ name, isWhole }) => ({ table: (link ?? table).name, column: name, isWhole }))
  }

  private at(column: Column): Fragment {
    return this.list([column])
  }

  private list(columns: ReadonlyArray<Column>): Fragment {
    return this.sql.literal(columns.map((column) => `t.c${this.columns.indexOf(column)}`).join(", "))
  }

  /** A subquery, so that a condition sees the table alone, under its own name. Both stores flatten it. */
  private table(conditions = this.selection.conditions): Fragment {
    const { sql } = this
    const name = sql(this.selection.table.name)
    // SQLite may take an unknown name in quotes for a string, unless it is qualified.
    const named = this.columns.map((column, index) => sql`${name}.${sql(column.name)} AS ${sql.literal(`c${index}`)}`)
    // The line ends, as a condition may end in a comment.
    const tests = conditions.map((condition) => sql`(${condition[this.dialect.name]}\n)`)
    return sql`(SELECT ${sql.csv(named)} FROM ${name}${tests.length > 0 ? sql` WHERE ${sql.and(tests)}` : sql``}) t`
  }

  /** Every row with its key. These are plain joins, which a store can do in one pass where there is no index. */
  private joined(tuples: Tuples): Pick<Keys, "position" | "from"> {
    const { sql } = this
    const { link, table } = this.selection
    const keys = this.dialect.keys(sql, this.keyInputs(), tuples)
    if (link === undefined)
      return { ...keys, from: sql`${keys.from} CROSS JOIN ${this.table()} WHERE ${sql.and(this.belongs(keys))}` }
    const targets = sql.csv(link.to.map((name, index) => sql`l.${sql(name)} AS ${sql.literal(`v${index}`)}`))
    const pairs = sql`SELECT DISTINCT ${keys.position} AS n, ${targets} FROM ${keys.from} CROSS JOIN ${this.pairs(link, keys)}`
    const matches = table.key.map((column, index) => sql`${this.at(column)} = ${sql.literal(`p.v${index}`)}`)
    return { position: sql`p.n`, from: sql`(${pairs}) p CROSS JOIN ${this.table()} WHERE ${sql.and(matches)}` }
  }

  private pairs(link: Link, { values }: Keys): Fragment {
    const { sql } = this
    return sql`${sql(link.name)} l WHERE l.${sql(this.selection.by[0].name)} = ${values[0]}`
  }

  /** That a row belongs to a key. A pair that a link holds twice gives its row once. */
  private belongs(keys: Keys): Array<Fragment> {
    const { sql } = this
    const { by, link, table } = this.selection
    if (link === undefined) return by.map((column, index) => sql`${this.at(column)} = ${keys.values[index]}`)
    const targets = sql.csv(link.to.map((name) => sql`l.${sql(name)}`))
    return [sql`(${this.list(table.key)}) IN (SELECT ${targets} FROM ${this.pairs(link, keys)})`]
  }

  /** NULLS is said only of a column that may be null, as it can keep the store from using an index. */
  private order(terms: ReadonlyArray<Term>, isBackward: boolean): Fragment {
    const nulls = isBackward ? " NULLS FIRST" : " NULLS LAST"
    return this.sql.csv(
      terms.map(({ column, isDescending }) => {
        const how = `${isDescending === isBackward ? "ASC" : "DESC"}${column.isNullable ? nulls : ""}`
        return this.sql`${this.at(column)} ${this.sql.literal(how)}`
      })
    )
  }

  /**
   * The rows past a cursor, as ranges that do not overlap: for each term, those that tie with the cursor in the terms
   * before it, and are past it in that one. An index can seek the start of each, and could not that of their union.
   */
  private rangesPast(cursor: ReadonlyArray<Fragment | null>, isBackward: boolean): Array<Fragment> {
    const { sql } = this
    const ties: Array<Fragment> = []
    return this.selection.order!.flatMap(({ column, isDescending }, index) => {
      const [own, value] = [this.at(column), cursor[index]]
      const past: Array<Fragment> = []
      if (value !== null) past.push(isDescending === isBackward ? sql`${own} > ${value}` : sql`${own} < ${value}`)
      if (value !== null && column.isNullable && !isBackward) past.push(sql`${own} IS NULL`)
      if (value === null && isBackward) past.push(sql`${own} IS NOT NULL`)
      const ranges = past.map((test) => sql.and([...ties, test]))
      ties.push(value === null ? sql`${own} IS NULL` : sql`${own} = ${value}`)
      return ranges
    })
  }

  private anyOf(tests: ReadonlyArray<Fragment>): Fragment {
    return tests.length === 0 ? this.sql`1 = 0` : this.sql.or(tests)
  }
}
