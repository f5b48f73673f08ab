import { Schema } from "effect"

/** The arguments of a connection field, decoded. */
export interface Args {
  readonly first?: number
  readonly after?: string
  readonly last?: number
  readonly before?: string
}

/** The arguments of a connection field. Spread them to add more. */
export const args: { readonly [Key in keyof Args]-?: Schema.optionalKey<Schema.Codec<NonNullable<Args[Key]>>> } = {
  first: Schema.optionalKey(Schema.Int.check(Schema.isGreaterThanOrEqualTo(0))),
  after: Schema.optionalKey(Schema.String),
  last: Schema.optionalKey(Schema.Int.check(Schema.isGreaterThanOrEqualTo(0))),
  before: Schema.optionalKey(Schema.String)
}

/** How large a page may be. */
export interface Limits {
  /** Without `first` or `last`. The default is 20, or `maxSize` if that is less. */
  readonly defaultSize?: number | undefined
  /** The default is 100. */
  readonly maxSize?: number | undefined
}

/** What to read for one page. */
export interface Page<Key> {
  /** Only rows that come after this key. */
  readonly after: Key | undefined
  /** Only rows that come before this key. */
  readonly before: Key | undefined
  /** Forward, the first rows in their order; backward, the last rows in reverse. */
  readonly direction: "forward" | "backward"
  /** One more than the page holds, by which it is seen whether there are more. */
  readonly limit: number
}
