// Two other tools grade the same pairs of schemas. Where one of them disagrees, a rule here must say why.
import { diff as inspect } from "@graphql-inspector/core"
import * as G from "graphql"
import { expect, it } from "vitest"
import { on16 } from "../../graphql-server/test/versions.ts"
import { diff } from "../src/diff/diff.ts"
import { pairs } from "./diffPairs.ts"

const cases = pairs(1, 1000).map(({ before, after, ...edit }) => {
  const schemas = [G.buildSchema(before), G.buildSchema(after)] as const
  const changes = diff(...schemas)
  const ours = changes[0]?.severity ?? "safe"
  return { ...edit, schemas, ours, kinds: changes.filter(({ severity }) => severity === ours).map(({ kind }) => kind) }
})

type Rule = (disagreement: (typeof cases)[number] & { theirs: string }) => boolean

const rule =
  (kind: RegExp, ours: string, theirs: string, place = /./): Rule =>
  (it) =>
    it.ours === ours && it.theirs === theirs && place.test(it.place) && it.kinds.some((found) => kind.test(found))

const isRespelled = ({ from, to }) => [from, to].toSorted().join() === "x: [Int] = 1,x: [Int] = [1]"

/** The disagreements that no rule explains, and the rules that explain none. */
const account = (grades: ReadonlyArray<string>, rules: Record<string, Rule>) => {
  const disagreements = cases.map((it, n) => ({ ...it, theirs: grades[n] })).filter((it) => it.ours !== it.theirs)
  return {
    unexplained: disagreements
      .filter((it) => !Object.values(rules).some((explains) => explains(it)))
      .map(({ place, from, to, ours, theirs }) => `${place}, from "${from}" to "${to}": ${ours}, not ${theirs}`),
    idle: Object.keys(rules).filter((name) => !disagreements.some(rules[name]))
  }
}

const newlyRequired = rule(/DEFAULT_REMOVED/, "breaking", "dangerous")

it("lists every edit, unless it only spells a default anew", () => {
  expect(cases.filter((it) => (it.kinds.length === 0) !== isRespelled(it))).toEqual([])
})

it("agrees with graphql-js, but for these rules", () => {
  const grades = cases.map(({ schemas }) => {
    if (G.findBreakingChanges(...schemas).length > 0) return "breaking"
    return G.findDangerousChanges(...schemas).length > 0 ? "dangerous" : "safe"
  })
  const rules: Record<string, Rule> = {
    "a non-null input that loses its default is required": newlyRequired,
    "a new default reaches operations that left the input out": rule(/DEFAULT_ADDED/, "dangerous", "safe"),
    "@oneOf refuses inputs that were valid": rule(/ONE_OF_ADDED/, "breaking", "safe"),
    "every operation starts at a root": rule(/ROOT_(CHANGED|REMOVED)/, "breaking", "safe"),
    "@specifiedBy promises a format": rule(/SPECIFIED_BY_(CHANGED|REMOVED)/, "dangerous", "safe"),
    ...(!on16 && {
      "graphql 17 compares defaults by their spelling": (it) => isRespelled(it) && it.theirs === "dangerous"
    }),
    ...(on16 && {
      "graphql 16 overlooks the type of a directive's argument": rule(/TYPE_CHANGED/, "breaking", "safe", /directive/),
      "graphql 16 compares only the defaults of fields' arguments": (it) =>
        /inputField|directiveArgument/.test(it.place) &&
        it.theirs === "safe" &&
        /DEFAULT_(CHANGED|REMOVED)/.test(it.kinds.join())
    })
  }
  expect(account(grades, rules)).toEqual({ unexplained: [], idle: [] })
})

it("agrees with GraphQL Inspector, but for these rules", async () => {
  const grades = await Promise.all(
    cases.map(async ({ schemas }) => {
      const levels = (await inspect(...schemas)).map(({ criticality }) => criticality.level.toLowerCase())
      return ["breaking", "dangerous"].find((level) => levels.includes(level)) ?? "safe"
    })
  )
  const rules: Record<string, Rule> = {
    "a non-null input that loses its default is required": newlyRequired,
    "no operation left out a required input, so none gets its new default": rule(/DEFAULT_ADDED/, "safe", "dangerous"),
    "a new optional input is dangerous, as in graphql-js": rule(
      /OPTIONAL_/,
      "dangerous",
      "safe",
      /^(argument|inputField)/
    ),
    "a directive's new optional argument is safe, as in graphql-js": rule(
      /OPTIONAL_/,
      "safe",
      "dangerous",
      /directive/
    ),
    "an operation that repeats a directive becomes invalid": rule(/REPEATABLE_REMOVED/, "breaking", "dangerous"),
    "naming a scalar's specification changes no value": rule(/SPECIFIED_BY_ADDED/, "safe", "dangerous"),
    "a deprecation's reason is only documentation": rule(/REASON_CHANGED/, "safe", "dangerous")
  }
  expect(account(grades, rules)).toEqual({ unexplained: [], idle: [] })
})
