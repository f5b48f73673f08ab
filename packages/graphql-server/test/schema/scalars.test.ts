import { Api, Scalar } from "@sycorax/graphql-server"
import { BigDecimal, Duration, Schema } from "effect"
import { expect, test } from "vitest"
import { faults, run, sdl } from "./support.ts"

const Point = Scalar.make(Schema.Struct({ x: Schema.Int, at: Schema.Date }), {
  name: "Point",
  specifiedByURL: "https://example.com/point"
})
const uuid = "0b7e7c1e-7a52-4c3b-9a1d-2f5f3c6d8e90"
const instant = "2030-01-31T12:00:00.000Z"

const echo = (type, seen = []) =>
  Api.query((field) => ({
    echo: field(type, { args: { value: type }, resolve: ({ value }) => (seen.push(value), value) })
  }))

test.each([
  ["Date", Scalar.CalendarDate, "2028-02-29", "2028-02-29", "2030-02-29"],
  ["UUID", Schema.String.check(Schema.isUUID()), uuid, uuid, "0b7e"],
  ["URL", Schema.URL, "https://example.com/a", new URL("https://example.com/a"), "/a"],
  ["URL", Schema.URLFromString, "https://example.com/", new URL("https://example.com/"), 5],
  ["BigInt", Schema.BigInt, "9007199254740993", 9007199254740993n, 2 ** 60],
  ["BigInt", Schema.BigIntFromString.check(Schema.isGreaterThanBigInt(0n)), "5", 5n, "-5"],
  ["BigDecimal", Schema.BigDecimal, "-12.5", BigDecimal.fromStringUnsafe("-12.5"), "1e999999999"],
  ["Duration", Schema.Duration, "PT1H30M", Duration.minutes(90), "90 minutes"],
  ["Duration", Schema.DurationFromMillis, "PT1.5S", Duration.millis(1500), "P1Y"],
  ["JSON", Schema.Json, { a: [1, null] }, { a: [1, null] }, null],
  ["Point", Point, { x: 1, at: instant }, { x: 1, at: new Date(instant) }, { x: 1.5, at: instant }]
])("%s goes there and back, and refuses a bad value", async (name, type, wire, decoded, bad) => {
  const seen = []
  const api = echo(type, seen)
  const query = `query ($value: ${name}!) { echo(value: $value) }`
  expect(sdl(api)).toContain(`echo(value: ${name}!): ${name}!`)
  expect(await run(api, query, { value: wire })).toEqual({ data: { echo: wire } })
  expect((await run(api, query, { value: bad })).errors).toHaveLength(1)
  expect(
    seen.map((value) => (Duration.isDuration(value) || BigDecimal.isBigDecimal(value) ? String(value) : value))
  ).toEqual([Duration.isDuration(decoded) || BigDecimal.isBigDecimal(decoded) ? String(decoded) : decoded])
})

test("literals keep all their digits, and may hold variables", async () => {
  expect(await run(echo(Schema.BigInt), `{ echo(value: 9007199254740993) }`)).toEqual({
    data: { echo: "9007199254740993" }
  })
  const result = await run(
    echo(Schema.OptionFromNullOr(Point)),
    `query ($at: String) { echo(value: { x: 2, at: $at }) }`,
    { at: instant }
  )
  expect(result).toEqual({ data: { echo: { x: 2, at: instant } } })
})

test("a custom scalar keeps its specification, and never reveals a secret", () => {
  expect(sdl(echo(Point))).toContain('scalar Point @specifiedBy(url: "https://example.com/point")')
  const Secret = Scalar.make(Schema.Struct({ keys: Schema.Array(Schema.Redacted(Schema.String)) }), { name: "Secret" })
  expect(faults(echo(Secret))).toEqual({ "Query.echo": expect.stringContaining("holds a Redacted value") })
})
