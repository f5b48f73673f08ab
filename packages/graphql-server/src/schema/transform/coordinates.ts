import type { Draft } from "../draft/draft.ts"

/** The coordinates of the types, fields and arguments that a transformer can name. */
export const coordinatesOf = (draft: Draft): Set<string> =>
  new Set(
    Array.from(draft.types.values()).flatMap((type) => [
      type.name,
      ...Object.entries("fields" in type ? type.fields : {}).flatMap(([name, field]) => [
        `${type.name}.${name}`,
        ...Object.keys("args" in field ? (field.args ?? {}) : {}).map((arg) => `${type.name}.${name}(${arg}:)`)
      ])
    ])
  )

export const unknownCoordinate =
  'There is no such type, field or argument. A coordinate is like "Book", "Book.title" or "Query.book(id:)".'

/** The coordinate itself, and the same member of each interface that its type implements. */
export const withInterfaces = (draft: Draft, coordinate: string): Array<string> => {
  const [, name, member] = /^(@?\w+)(.*)$/.exec(coordinate)!
  const type = draft.types.get(name)
  return [
    coordinate,
    ...(member !== "" && type && "interfaces" in type
      ? type.interfaces.map((implemented) => implemented.name + member)
      : [])
  ]
}
