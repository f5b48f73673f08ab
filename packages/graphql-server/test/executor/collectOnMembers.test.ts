import { buildSchema, parse } from "graphql"
import { expect, test } from "vitest"
import { collectFields } from "../../src/executor/plan/collectFields.ts"
import { collectOnMembers } from "../../src/executor/plan/collectOnMembers.ts"
import { validateExecutionArgs } from "../../src/internal/versions/execution.ts"
import { seeded } from "./differential/random.ts"

const schema = buildSchema(`
  type Query { all: All } interface All { x: Int } interface Some { x: Int } union Pair = B | C
  type A implements All & Some { x: Int } type B implements All & Some { x: Int } type C implements All { x: Int }`)
const conditions = ["All", "Some", "Pair", "A", "B", "C"]

test("one pass over all the members collects what a pass for each does", () => {
  for (let seed = 0; seed < 300; seed++) {
    const random = seeded(seed)
    const one = (depth) => {
      const skip = random.chance(15) ? "@skip(if: true)" : ""
      if (depth === 0 || random.chance(40)) return `${random.pick(["a", "b", "c"])}: x ${skip}`
      return random.chance(50)
        ? `...F${random.below(3)} ${skip}`
        : `... on ${random.pick(conditions)} ${skip} ${set(depth - 1)}`
    }
    const set = (depth) => `{ ${random.times(1 + random.below(3), () => one(depth)).join(" ")} }`
    const fragments = random.times(3, (i) => `fragment F${i} on ${random.pick(conditions)} ${set(2)}`)
    const args = validateExecutionArgs({ schema, document: parse(`${set(3)} ${fragments.join(" ")}`) })
    const parents = [{ node: args.operation, defer: undefined, variables: undefined }]
    const members = schema.getPossibleTypes(schema.getType("All"))
    const places = (fields = []) => Array.from(fields, ([name, all]) => [name, all.map(({ node }) => node.loc.start)])
    const together = collectOnMembers(args, new Set(members), parents, () => {})
    expect(
      members.map((member) => places(together.get(member))),
      `seed ${seed}`
    ).toEqual(members.map((member) => places(collectFields(args, member, parents, false).fields)))
  }
})
