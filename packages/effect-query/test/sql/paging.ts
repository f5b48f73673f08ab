import { Query } from "@sycorax/effect-query"
import { Table } from "@sycorax/effect-query/sql"
import { Schema } from "effect"
import { expect, test } from "vitest"
import { randomOf } from "../support.ts"
import { range } from "./store.ts"

const Item = Schema.Struct({
  id: Schema.Int,
  parent: Schema.Int,
  rank: Schema.Int,
  score: Schema.NullOr(Schema.Number),
  big: Schema.NullOr(Schema.BigInt),
  at: Schema.NullOr(Schema.String),
  word: Schema.NullOr(Schema.String),
  bytes: Schema.Uint8Array
})
const Items = Table.make({ name: "items", row: Item, key: "id" })

const valuesOf = (isPg) => ({
  rank: [1, 2, 3],
  score: ["NULL", "0.1", "0.10000000000000002", "-1e300", "5e-324", "3"],
  big: ["NULL", "9007199254740992", "9007199254740993", "-9223372036854775807", "9223372036854775807"],
  at: ["NULL", ...range(4, (micro) => `'2020-01-01T00:00:00.00000${micro}Z'`)],
  word: ["NULL", "'a'", "'A'", "'b'", "'B'", "''", "'é'", `'"x\\'`, "'X''00'''", "'10'", "'9'", "'NULL'"],
  bytes: ["", "00", "ff", "0001"].map((hex) => (isPg ? `'\\x${hex}'` : `X'${hex}'`))
})

/** Pages, on either store. */
export const pagingSuite = ({ isPg, sql, run, sent, execute }) => {
  test("pages, walked both ways while rows come and go, follow the store's own order", async () => {
    if (isPg) await sql("CREATE COLLATION nocase (provider = icu, locale = 'und-u-ks-level2', deterministic = false)")
    await sql(
      `CREATE TABLE items (id integer PRIMARY KEY, parent integer NOT NULL, rank integer NOT NULL, score double precision,
        big bigint, at ${isPg ? "timestamptz" : "text"}, word text COLLATE nocase, bytes ${isPg ? "bytea" : "blob"} NOT NULL,
        alive integer NOT NULL)`
    )
    const values = valuesOf(isPg)
    const parents = range(3)
    for (const seed of range(60)) {
      const { below, pick } = randomOf(seed)
      let next = 0
      const insert = (n) =>
        `INSERT INTO items VALUES ${range(n, () => `(${next++}, ${below(3)}, ${Object.values(values).map(pick)}, 1)`)}`
      await sql("DELETE FROM items", insert(45))
      const orderBy = Object.fromEntries(
        range(1 + below(3), () => [pick([...Object.keys(values), "id"]), pick(["asc", "desc"])])
      )
      const terms = Object.entries(orderBy).map(([field, direction]) => `${field} ${direction} NULLS LAST`)
      // A row is deleted by a mark, so that the store can still say where its cursor stands.
      const list = Table.by(
        Table.where(Items, (sql) => sql`alive = 1`),
        "parent",
        { orderBy }
      )

      for (const isBackward of [false, true]) {
        const walks = parents.map((parent) => ({ parent, from: undefined, to: undefined, seen: [] }))
        while (walks.length > 0) {
          const all = await sql(`SELECT id, parent, alive FROM items ORDER BY ${terms}, id`)
          if (isBackward) all.reverse()
          const size = below(5)
          const read = ({ parent, from, to }) =>
            list.page(
              parent,
              isBackward
                ? { last: size, before: from?.cursor, after: to?.cursor }
                : { first: size, after: from?.cursor, before: to?.cursor }
            )
          const expected = ({ parent, from, to }) => {
            const place = (bound) => bound && all.findIndex(({ id }) => id === bound.id)
            const between = all
              .slice((place(from) ?? -1) + 1, place(to))
              .filter((row) => row.parent === parent && row.alive === 1)
            const ids = between.slice(0, size).map(({ id }) => id)
            return { ids: isBackward ? ids.reverse() : ids, hasMore: between.length > size }
          }
          const windows = walks.map(({ parent, seen }) => ({
            parent,
            from: pick([undefined, ...seen]),
            to: pick([undefined, ...seen])
          }))
          const asked = [...walks, ...windows]
          const pages = await run(Query.forEach(asked, read))
          expect(
            pages.map(({ rows, hasMore }) => ({ ids: rows.map(({ id }) => id), hasMore })),
            `seed ${seed}`
          ).toEqual(asked.map(expected))

          for (const [index, walk] of [...walks.entries()].reverse()) {
            const bounds = pages[index].rows.map(({ id }, i) => ({ id, cursor: pages[index].cursors[i] }))
            walk.seen.push(...bounds)
            walk.from = bounds.at(isBackward ? 0 : -1) ?? walk.from
            if (!pages[index].hasMore) walks.splice(index, 1)
          }
          await sql(insert(1), `UPDATE items SET alive = 0 WHERE id = ${pick([below(next), walks[0]?.from?.id ?? 0])}`)
        }
      }
    }
  })

  const Child = Schema.Struct({ id: Schema.Int, parent: Schema.Int, year: Schema.Int })
  const ChildrenOf = Table.by(Table.make({ name: "children", row: Child, key: "id" }), "parent", {
    orderBy: { year: "desc" }
  })

  test("a page under each parent seeks in the index, and does not read all the children", async () => {
    await sql(
      "CREATE TABLE children (id integer PRIMARY KEY, parent integer NOT NULL, year integer NOT NULL)",
      `WITH RECURSIVE n(i) AS (SELECT 0 UNION ALL SELECT i + 1 FROM n WHERE i < 39999)
        INSERT INTO children SELECT i, i % 20, i / 10000 FROM n`,
      "CREATE INDEX children_in_order ON children (parent, year DESC, id)",
      "ANALYZE"
    )
    const middles = await run(Query.forEach(range(20), (id) => ChildrenOf.page(id, { first: 750 })))
    const shapes = [
      () => ({ first: 10 }),
      () => ({ last: 10 }),
      (id) => ({ first: 10, after: middles[id].cursors.at(-1) }),
      (id) => ({ last: 10, before: middles[id].cursors.at(-1) })
    ]
    for (const shape of shapes) {
      await run(Query.forEach(range(20), (id) => ChildrenOf.page(id, shape(id))))
      expect(sent).toHaveLength(1)
      const [[text, values]] = sent
      const plan = await run(
        execute(`${isPg ? "EXPLAIN (ANALYZE, FORMAT JSON)" : "EXPLAIN QUERY PLAN"} ${text}`, values)
      )
      if (isPg) {
        const nodes = (node) => [node, ...(node.Plans ?? []).flatMap(nodes)]
        const scans = nodes(plan[0]["QUERY PLAN"][0].Plan).filter(
          (node) => node["Relation Name"] === "children" && node["Actual Loops"] > 0
        )
        const read = scans.map(
          (scan) => (scan["Actual Rows"] + (scan["Rows Removed by Filter"] ?? 0)) * scan["Actual Loops"]
        )
        expect(new Set(scans.map((scan) => scan["Index Name"]))).toEqual(new Set(["children_in_order"]))
        expect(read.reduce((a, b) => a + b)).toBeLessThanOrEqual(20 * 11 * 2)
      } else {
        const steps = plan.filter(({ detail }) => /^(SCAN|SEARCH) children/.test(detail))
        const seeks = steps.filter(({ detail }) => detail.includes("INDEX children_in_order (parent=?"))
        expect(seeks.length).toBeGreaterThan(0)
        for (const step of steps) if (!seeks.includes(step)) expect(step.detail).toContain("PRIMARY KEY (rowid=?)")
        // A sort beside a seek would have to read the seek's whole range.
        for (const seek of seeks)
          expect(plan.filter(({ parent, detail }) => parent === seek.parent && detail.includes("B-TREE"))).toEqual([])
      }
    }
  })
}
