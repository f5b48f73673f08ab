// Seeded pairs of schemas. A schema is a list of choices, and its partner makes one of them otherwise.
const inputs = [
  ...["Int", "Int!", "Int = 1", "Int = 2", "Int! = 1", "Int! = 2", "String", "Int @deprecated"],
  ...["[Int]", "[Int!]", "[Int]!", "[Int] = 1", "[Int] = [1]", "Color = RED", "Color = GREEN"]
]
const outputs = ["Int", "Int!", "Float", "[Int]", "[Int!]", "[Int]!", "[[Int]]", "Int @deprecated"]
const member = (name: string, types: Array<string>) => ["", ...types.map((type) => `${name}: ${type}`)]

const choices = {
  argument: member("x", inputs),
  inputField: member("x", inputs),
  directiveArgument: member("x", inputs),
  field: member("x", outputs),
  interfaceField: member("x", outputs),
  value: ["", "BLUE", "BLUE @deprecated", 'BLUE @deprecated(reason: "Sad.")', '"Cool." BLUE'],
  union: ["", "| Film"],
  implements: ["", "implements Node"],
  oneOf: ["", "@oneOf"],
  specifiedBy: ["", '@specifiedBy(url: "urn:a")', '@specifiedBy(url: "urn:b")'],
  repeatable: ["", "repeatable"],
  location: ["", "| QUERY"],
  description: ["", '"One."', '"Two."'],
  type: ["", "scalar Extra", "enum Extra { A }", "type Extra { a: Int }", "interface Extra { a: Int }"],
  directive: ["", "directive @extra on FIELD"],
  root: ["", "mutation: Book", "mutation: Film"]
}

const sdlOf = (chosen) => `
  schema { query: Query ${chosen.root} }
  directive @tag(a: Int ${chosen.directiveArgument}) ${chosen.repeatable} on FIELD ${chosen.location}
  scalar Url ${chosen.specifiedBy}
  enum Color { RED GREEN ${chosen.value} }
  input Filter { a: Int ${chosen.inputField} }
  input By ${chosen.oneOf} { a: Int b: Int }
  interface Node { id: ID }
  interface Lonely { id: ID ${chosen.interfaceField} }
  ${chosen.description} type Book ${chosen.implements} { id: ID ${chosen.field} }
  type Film { id: ID }
  union Work = Book ${chosen.union}
  type Query { find(a: Int ${chosen.argument}): Work filter(by: Filter): Int }
  ${chosen.type} ${chosen.directive}`

export const pairs = (seed: number, count: number) => {
  const pick = <A>(list: ReadonlyArray<A>): A => list[(seed = (seed * 48271) % 2147483647) % list.length]
  // A place is varied as often as it has choices.
  const places = Object.entries(choices).flatMap(([place, options]) => options.map(() => place))
  return Array.from({ length: count }, () => {
    const chosen = Object.fromEntries(Object.entries(choices).map(([place, options]) => [place, pick(options)]))
    const place = pick(places)
    const [from, to] = [chosen[place], pick(choices[place].filter((option) => option !== chosen[place]))]
    return { place, from, to, before: sdlOf(chosen), after: sdlOf({ ...chosen, [place]: to }) }
  })
}
