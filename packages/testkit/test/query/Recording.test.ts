import { DataSource, Query } from "@sycorax/effect-query"
import { Recording, TestQuery } from "@sycorax/testkit/query"
import { Effect, Exit, Option, Schema } from "effect"
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs"
import { tmpdir } from "node:os"
import { join } from "node:path"
import { afterAll, expect, it } from "vitest"
import { failureOf, interpreterOver, items, Names, run } from "./support.ts"

const folder = mkdtempSync(join(tmpdir(), "recording-"))
afterAll(() => rmSync(folder, { recursive: true }))
let files = 0
const fresh = () => join(folder, `${files++}.json`)

class Row extends Schema.Class<Row>("Row")({ at: Schema.Date, note: Schema.Option(Schema.String) }) {}
class Down extends Schema.TaggedError<Down>()("Down", { code: Schema.Int }) {}
const row = new Row({ at: new Date(0), note: Option.some("a") })
const answers = { 1: Exit.succeed(row), 3: Exit.fail(new Down({ code: 3 })), 4: Exit.die(new Error("boom")) }
const Rows = DataSource.make({
  name: "Rows",
  load: (stages) =>
    stages.flat().forEach((entry) => entry.request !== 2 && entry.completeUnsafe(answers[entry.request]))
})
const offline = (name) => DataSource.ordered({ name, load: () => Effect.die("called") })
const sources = [Recording.source(Rows, { value: Row, error: Down })]
const readAll = (source) =>
  Query.all([
    source.get(1),
    source.find(2),
    Effect.flip(source.get(3)),
    Effect.catchDefect(source.get(4), Effect.succeed)
  ])
const whole = [row, Option.none(), new Down({ code: 3 }), new Error("boom")]

it("keeps classes, dates, Options, missing rows and failures", async () => {
  const file = join(folder, "new", "deep", "rows.json")
  await run(Recording.record(readAll(Rows), { file, sources }))
  expect(await run(Recording.replay(readAll(offline("Rows")), { file, sources }))).toStrictEqual(whole)
  expect(readdirSync(join(file, ".."))).toEqual(["rows.json"])
})

it("opens format 1, with or without a byte-order mark", async () => {
  const [kept, marked] = [new URL("format-1.json", import.meta.url), fresh()]
  writeFileSync(marked, `\uFEFF${readFileSync(kept, "utf8")}`)
  for (const file of [kept, marked])
    expect(await run(Recording.replay(readAll(offline("Rows")), { file, sources }))).toStrictEqual(whole)
})

it("writes the same bytes whatever the order of requests", async () => {
  const [a, b] = [fresh(), fresh()]
  await run(Recording.record(Query.forEach([1, { x: 1, y: 2 }], Names.get), { file: a }))
  await run(Recording.record(Query.forEach([{ y: 2, x: 1 }, 1], Names.get), { file: b }))
  expect(readFileSync(a, "utf8")).toBe(readFileSync(b, "utf8"))
})

it("works around an interpreter, which cannot mask a key that was not recorded", async () => {
  const file = fresh()
  const real = await run(Recording.record(items(interpreterOver(Names.get), 2), { file }))
  const interpreter = interpreterOver(offline("Names").get)
  expect(await run(Recording.replay(items(interpreter, 2), { file }))).toEqual(real)
  expect(await run(Recording.replay(TestQuery.batches(items(interpreter, 2)), { file }))).toEqual({ Names: [[0, 1]] })
  expect(await failureOf(() => Recording.replay(items(interpreter, 3), { file }))).toBe(
    `The recording "${file}" has no answer of "Names" for the key 2. Record it again.`
  )
})

it("replays answers that change, and keys that a load asked for or primed", async () => {
  let n = 0
  const Count = DataSource.ordered({ name: "Count", load: (ids) => ids.map(() => ++n) })
  const Outer = DataSource.ordered({ name: "Outer", load: (ids) => Query.forEach(ids, Names.get) })
  const Primer = DataSource.make({ name: "Primer", load: (_, __, prime) => [1, 2].forEach((id) => prime(id, id)) })
  const steps = [Count.get(0), Query.invalidate(Count, 0), Count.get(0)]
  const query = Effect.all([...steps, Outer.get(1), Names.get(1), Primer.get(1), Primer.get(2)])
  const file = fresh()
  const expected = [1, undefined, 2, "name 1", "name 1", 1, 2]
  expect(await run(Recording.record(query, { file }))).toEqual(expected)
  expect(await run(Recording.replay(query, { file }))).toEqual(expected)
  expect(n).toBe(2)
})

it("refuses what would not come back whole, and leaves the old file", async () => {
  const file = fresh()
  writeFileSync(file, "old")
  const Dated = DataSource.ordered({ name: "Dated", load: () => [{ id: 1, at: new Date(0) }] })
  expect(await failureOf(() => Recording.record(Dated.get(1), { file }))).toMatch(
    /^The value of "Dated" cannot be recorded: value\.at is .*, which JSON cannot hold\. Give/
  )
  const partial = [Recording.source(Dated, { value: Schema.Struct({ id: Schema.Int }) })]
  expect(await failureOf(() => Recording.record(Dated.get(1), { file, sources: partial }))).toMatch(
    "would come back as"
  )
  expect(readFileSync(file, "utf8")).toBe("old")
  expect(await failureOf(() => Recording.record(Names.get(1), { file: join(file, "x") }))).toMatch("cannot be written")
})

it.each([
  [undefined, "does not exist"],
  ["{", "is not JSON"],
  ["[]", "is not a recording"],
  ['{"format":2}', "has format 2, and this testkit reads format 1"],
  ['{"format":1,"sources":{"Rows":[{"key":1,"answers":[]}]}}', "is damaged"],
  ['{"format":1,"sources":{"Rows":[{"key":1,"answers":[{"value":1}]}]}}', 'value of "Rows" does not fit its Schema']
])("says what is wrong with the file %s", async (text, message) => {
  const file = fresh()
  if (text !== undefined) writeFileSync(file, text)
  expect(await failureOf(() => Recording.replay(Rows.get(1), { file, sources }))).toMatch(message)
})
