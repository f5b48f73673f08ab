/** graphql 17's `findSchemaChanges`, also for graphql 16, which finds only the breaking and the dangerous changes. */
import * as G from "graphql"

interface Change {
  readonly type: string
  readonly description: string
}

type Input = G.GraphQLArgument | G.GraphQLInputField

interface Named {
  readonly name: string
  readonly description?: string | null | undefined
}

/** Compares what both lists have by name, and tells of what only the second has. */
const pairs = <A extends Named>(
  before: ReadonlyArray<A>,
  after: ReadonlyArray<A>,
  kept: (old: A, current: A) => Array<string>,
  added: (current: A) => Array<string> = () => []
): Array<string> => {
  const olds = new Map(before.map((old) => [old.name, old]))
  return after.flatMap((current) => (olds.has(current.name) ? kept(olds.get(current.name)!, current) : added(current)))
}

const described = (subject: string, old: Named, current: Named): Array<string> =>
  old.description === current.description ? [] : [`Description of ${subject} has changed to "${current.description}".`]

/** Whether the first type is the second with more of it non-null. */
const isStricter = (strict: G.GraphQLType, loose: G.GraphQLType): boolean =>
  String(strict) !== String(loose) &&
  new RegExp(`^${String(strict).replace(/[[\]]/g, "\\$&").replaceAll("!", "!?")}$`).test(String(loose))

const inputChanges = (kind: string, coordinate: string, old: Input, current: Input): Array<string> => {
  const isDefaultNew = old.defaultValue === undefined && current.defaultValue !== undefined
  const literal = isDefaultNew && (current.astNode?.defaultValue ?? G.astFromValue(current.defaultValue, current.type))
  const retyped = kind === "argument" ? `Argument ${coordinate} has changed` : `Field ${coordinate} changed`
  return [
    ...(literal ? [`${coordinate} added a defaultValue ${G.print(literal)}.`] : []),
    ...(isStricter(old.type, current.type) ? [`${retyped} type from ${old.type} to ${current.type}.`] : []),
    ...described(`${kind} ${coordinate}`, old, current)
  ]
}

const memberChanges = (old: G.GraphQLNamedType, current: G.GraphQLNamedType): Array<string> => {
  const at = ({ name }: Named): string => `${current}.${name}`
  if (old.constructor !== current.constructor) return []
  if (G.isEnumType(old) && G.isEnumType(current))
    return pairs(old.getValues(), current.getValues(), (a, b) => described(`enum value ${at(b)}`, a, b))
  if (G.isInputObjectType(old) && G.isInputObjectType(current)) {
    const [before, after] = [old, current].map((type) => Object.values(type.getFields()))
    return pairs(before, after, (a, b) => inputChanges("input-field", at(b), a, b))
  }
  if (!G.isObjectType(old) && !G.isInterfaceType(old)) return []
  const [before, after] = [old, current as typeof old].map((type) => Object.values(type.getFields()))
  return pairs(
    before,
    after,
    (a, b) => [
      ...pairs(a.args, b.args, (x, y) => inputChanges("argument", `${at(b)}(${y.name}:)`, x, y)),
      ...(isStricter(b.type, a.type) ? [`Field ${at(b)} changed type from ${a.type} to ${b.type}.`] : []),
      ...described(`field ${at(b)}`, a, b)
    ],
    (field) => [`Field ${at(field)} was added.`]
  )
}

const directiveChanges = (old: G.GraphQLDirective, current: G.GraphQLDirective): Array<string> => [
  ...pairs(
    old.args,
    current.args,
    (a, b) => inputChanges("argument", `${current}(${b.name}:)`, a, b),
    (arg) => (G.isRequiredArgument(arg) ? [] : [`An optional argument ${current}(${arg.name}:) was added.`])
  ),
  ...(current.isRepeatable && !old.isRepeatable ? [`Repeatable flag was added to ${current}.`] : []),
  ...described(String(current), old, current),
  ...current.locations.filter((at) => !old.locations.includes(at)).map((at) => `${at} was added to ${current}.`)
]

const safeChanges = (before: G.GraphQLSchema, after: G.GraphQLSchema): Array<string> => [
  ...pairs(
    Object.values(before.getTypeMap()),
    Object.values(after.getTypeMap()),
    (old, current) => [...described(current.name, old, current), ...memberChanges(old, current)],
    (type) => [`${type} was added.`]
  ),
  ...pairs(before.getDirectives(), after.getDirectives(), directiveChanges, (added) => [
    `Directive ${added} was added.`
  ])
]

/** Every change between two schemas. The name is looked up so that bundlers do not miss it in graphql 16. */
export const findSchemaChanges: (before: G.GraphQLSchema, after: G.GraphQLSchema) => ReadonlyArray<Change> =
  Reflect.get(G, "findSchemaChanges") ??
  ((before, after) => [
    ...G.findBreakingChanges(before, after),
    ...G.findDangerousChanges(before, after),
    ...safeChanges(before, after).map((description) => ({ type: "SAFE", description }))
  ])
