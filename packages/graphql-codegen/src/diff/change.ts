/** What a change is, and the comparisons that all parts of a schema share. */

/** One difference between two schemas. */
export interface Change {
  /** `breaking` can fail an operation that worked. `dangerous` can change what one means, or surprise its reader. */
  readonly severity: "breaking" | "dangerous" | "safe"
  /** A stable name for the sort of change, such as `FIELD_REMOVED`. */
  readonly kind: string
  /** The schema coordinate of what changed, such as `Query.book(id:)`. */
  readonly coordinate: string
  readonly message: string
}

const graded =
  (severity: Change["severity"]) =>
  (kind: string, coordinate: string, message: string): Array<Change> => [{ severity, kind, coordinate, message }]

export const breaking = graded("breaking")
export const dangerous = graded("dangerous")
export const safe = graded("safe")

interface Named {
  readonly name: string
  readonly description?: string | null | undefined
  readonly deprecationReason?: string | null | undefined
}

/** Pairs the members of two lists by name, so that their order is no change. */
export const byName = <A extends Named>(
  before: ReadonlyArray<A>,
  after: ReadonlyArray<A>,
  on: {
    readonly removed: (old: A) => Array<Change>
    readonly added: (current: A) => Array<Change>
    readonly kept?: (old: A, current: A) => Array<Change>
  }
): Array<Change> => {
  const [olds, currents] = [before, after].map((list) => new Map(list.map((member) => [member.name, member])))
  return [
    ...before.filter(({ name }) => !currents.has(name)).flatMap(on.removed),
    ...after.flatMap((current) => {
      const old = olds.get(current.name)
      return old === undefined ? on.added(current) : (on.kept?.(old, current) ?? [])
    })
  ]
}

/** Servers write "no description" as `null`, as `""` or not at all. */
const descriptionChanges = (subject: string, at: string, old: Named, { description }: Named): Array<Change> => {
  if ((old.description ?? "") === (description ?? "")) return []
  const what = description ? `has changed to "${description}"` : "was removed"
  return safe("DESCRIPTION_CHANGED", at, `Description of ${subject} ${what}.`)
}

const deprecationChanges = (at: string, old: Named, current: Named): Array<Change> => {
  const [was, is] = [old, current].map(({ deprecationReason }) => deprecationReason ?? undefined)
  if (was === is) return []
  if (is === undefined) return safe("DEPRECATION_REMOVED", at, `${at} is no longer deprecated.`)
  if (was === undefined) return safe("DEPRECATION_ADDED", at, `${at} was deprecated with the reason "${is}".`)
  return safe("DEPRECATION_REASON_CHANGED", at, `Deprecation reason of ${at} has changed to "${is}".`)
}

/** Changes to a description or a deprecation. `noun` says what stands at the coordinate, if that needs saying. */
export const documentationChanges = (at: string, old: Named, current: Named, noun?: string): Array<Change> => [
  ...descriptionChanges(noun ? `${noun} ${at}` : at, at, old, current),
  ...deprecationChanges(at, old, current)
]
