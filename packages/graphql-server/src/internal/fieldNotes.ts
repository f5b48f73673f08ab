/** What building a schema notes in a field's `extensions` for the wrappers. */
import type { AnyField } from "./versions/types.ts"

export interface FieldNotes {
  /** Set on a field that gives a connection: the names that `first` and `last` now have. */
  readonly pageArguments?: ReadonlyArray<string> | undefined
  /** What the field's declared errors show in their `extensions`: keys by coordinate, and directives as `@name`. */
  readonly inErrors?: ReadonlyArray<string> | undefined
}

export const notesOf = (field: AnyField): FieldNotes => (field.extensions.sycorax as FieldNotes | undefined) ?? {}
