import * as G from "graphql"

const argumentChoices = [
  "",
  "(n: 5)",
  "(n: $n)",
  "(must: $n)",
  `(by: { text: "t" })`,
  "(by: $by)",
  "(by: { numbers: [1, $n] })"
]
const variableTypes = { yes: "Boolean!", maybe: "Boolean = true", n: "Int = 3", by: "Choice" }

export const randomVariables = (random) => ({
  yes: random.chance(50),
  maybe: random.chance(3) ? null : random.pick([true, false, undefined]),
  n: random.chance(10) ? null : random.pick([1, 2, undefined]),
  by: random.chance(2) ? { text: "both", numbers: [] } : random.pick([{ text: "v" }, { numbers: 4 }, undefined])
})

/** A valid operation, with the name of its root type. */
export const randomOperation = (random, schema, incremental: boolean) => {
  const fragments = []
  const isMutation = random.chance(15)
  let labels = 0

  const condition = () =>
    random.chance(12)
      ? ` @${random.pick(["skip", "include"])}(if: ${random.pick(["true", "false", "$yes", "$maybe"])})`
      : ""
  const defer = (isRoot: boolean) =>
    incremental && !(isRoot && isMutation) && random.chance(55)
      ? ` @defer${random.pick(["", "", `(label: "l${labels++}")`, "(if: $yes)"])}`
      : ""

  const field = (type, depth: number) => {
    const choices = G.isUnionType(type)
      ? []
      : Object.values(type.getFields()).filter((field) => depth > 0 || G.isLeafType(G.getNamedType(field.type)))
    if (choices.length === 0 || random.chance(6)) return "__typename"
    const { name, args, type: fieldType } = random.pick(choices)
    const given = args.length > 0 ? random.below(argumentChoices.length) : 0
    const streams =
      incremental && type.name !== "Mutation" && G.isListType(G.getNullableType(fieldType)) && random.chance(35)
    const count = random.below(3)
    // Equal response names stand for equal fields, so any two can be merged. A streamed field is never merged.
    const alias = streams ? `s${labels++}: ` : given > 0 || random.chance(15) ? `${name}_${given}: ` : ""
    const named = G.getNamedType(fieldType)
    return `${alias}${name}${argumentChoices[given]}${condition()}${streams ? ` @stream(initialCount: ${count})` : ""}${G.isLeafType(named) ? "" : selections(named, depth - 1, 2)}`
  }

  const fragment = (type, depth: number, nesting: number) => {
    const overlapping = Object.values(schema.getTypeMap()).filter(
      (other) => G.isCompositeType(other) && G.doTypesOverlap(schema, type, other)
    )
    const on = random.pick(overlapping)
    const directives = condition() + defer(type.name === "Mutation")
    const reusable = fragments.filter((known) => known.on === on && known.depth <= depth)
    if (reusable.length > 0 && random.chance(40)) return `...${random.pick(reusable).name}${directives}`
    const body = selections(on, depth, nesting - 1)
    if (random.chance(60)) return `...${on === type && random.chance(50) ? "" : ` on ${on}`}${directives}${body}`
    fragments.push({ name: `F${fragments.length}`, on, depth, body })
    return `...${fragments.at(-1).name}${directives}`
  }

  const selections = (type, depth: number, nesting: number) =>
    ` { ${random.times(1 + random.below(3), () => (nesting > 0 && random.chance(G.isUnionType(type) ? 80 : 30) ? fragment(type, depth, nesting) : field(type, depth))).join(" ")} }`

  const body =
    selections(isMutation ? schema.getMutationType() : schema.getQueryType(), 3, 2) +
    fragments.map(({ name, on, body }) => ` fragment ${name} on ${on}${body}`).join("")
  const used = Object.entries(variableTypes).filter(([name]) => body.includes(`$${name}`))
  const head = `${isMutation ? "mutation" : "query"} ${used.length > 0 ? `(${used.map(([name, type]) => `$${name}: ${type}`).join(", ")})` : ""}`
  return { text: head + body, rootType: isMutation ? "Mutation" : "Query" }
}
