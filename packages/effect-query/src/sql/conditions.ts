/** The conditions of `Table.where`. They are read before any client is known, so that equal ones can share a source. */
import * as Effect from "effect/Effect"
import * as Formatter from "effect/Formatter"
import * as Statement from "effect/sql/Statement"
import { identityOf, snapshotOf } from "../internal/keys/identity.ts"

export type DialectName = "pg" | "sqlite"

export interface Condition extends Readonly<Record<DialectName, Statement.Fragment>> {
  /** With a question mark for each value, so that it can be shown in a metric. */
  readonly text: string
  readonly values: ReadonlyArray<unknown>
  /** Steps that are the same for two conditions only if those are. */
  readonly identity: ReadonlyArray<unknown>
}

type Build = (sql: Statement.Constructor) => Statement.Fragment

let dialect: DialectName = "pg"
/** Set by `sql.onDialect`. Only a condition that uses it is built once for each dialect. */
let isDialectRead = false

/** A constructor of fragments with no connection behind it. */
const detached = Statement.make(
  Effect.die(new Error("The sql that Table.where gives makes fragments, and cannot run them.")),
  Object.create(Statement.makeCompilerSqlite(), {
    dialect: {
      get: () => {
        isDialectRead = true
        return dialect
      }
    }
  }),
  [],
  undefined
)

/** With copies of its values, so that a later change to one cannot reach a source that others share. */
const segmentsFor = (name: DialectName, build: Build): ReadonlyArray<Statement.Segment> => {
  dialect = name
  const fragment = build(detached)
  if (!Statement.isFragment(fragment))
    throw new TypeError(`A condition must be made with sql\`...\`, but it is ${Formatter.format(fragment)}.`)
  return fragment.segments.map((segment) =>
    segment._tag === "Parameter"
      ? Statement.parameter(snapshotOf(segment.value))
      : segment._tag === "ArrayHelper"
        ? Statement.arrayHelper(segment.value.map(snapshotOf))
        : segment
  )
}

const textOf = (segment: Statement.Segment): string =>
  segment._tag === "Literal" || segment._tag === "Identifier" ? segment.value : "?"

const valuesOf = (segment: Statement.Segment): ReadonlyArray<unknown> =>
  segment._tag === "Literal"
    ? (segment.params ?? [])
    : segment._tag === "Identifier"
      ? []
      : [segment._tag === "Custom" ? [segment.kind, segment.paramA, segment.paramB, segment.paramC] : segment.value]

export const conditionOf = (build: Build): Condition => {
  isDialectRead = false
  const pg = segmentsFor("pg", build)
  const sqlite = isDialectRead ? segmentsFor("sqlite", build) : pg
  const all = sqlite === pg ? pg : [...pg, ...sqlite]
  const values = all.flatMap(valuesOf)
  const { text, equatables, isOpaque } = identityOf([all.map((segment) => segment._tag + textOf(segment)), values])
  return {
    pg: Statement.fragment(pg),
    sqlite: Statement.fragment(sqlite),
    text: pg.map(textOf).join("").replaceAll(/\s+/g, " ").trim(),
    values,
    identity: isOpaque ? [{}] : [text, ...equatables]
  }
}
