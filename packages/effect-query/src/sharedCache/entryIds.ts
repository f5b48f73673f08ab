/** Where a persisted cache keeps a key: under `[partition, key]` as JSON. These ids are stored data. */
import * as Option from "effect/Option"
import * as Schema from "effect/Schema"
import { isObjectKey, isSameKey } from "../internal/keys/identity.ts"
import { type Order, readKey } from "../internal/keys/reading.ts"

export interface EntryIds {
  /** The id with the key's records, Maps and Sets in this order. Entries are written in ascending order. */
  readonly of: (partition: string | null, key: unknown, order: Order) => string
  /** Whether the Schema holds all of the key. If not, its id may be that of another key too. */
  readonly isExact: (key: unknown) => boolean
}

export const entryIds = (schema: Schema.Codec<unknown, unknown>): EntryIds => {
  const codec = Schema.toCodecJson(schema)
  const [encode, tryEncode] = [Schema.encodeUnknownSync(codec), Schema.encodeUnknownOption(codec)]
  const decode = Schema.decodeUnknownOption(codec)
  return {
    of: (partition, key, order) =>
      JSON.stringify([partition, encode(isObjectKey(key) && order !== "given" ? readKey(key, order).copy : key)]),
    isExact: (key) =>
      tryEncode(key).pipe(
        Option.flatMap((json) => decode(JSON.parse(JSON.stringify([json]))[0])),
        Option.exists((decoded) => isSameKey(key, decoded))
      )
  }
}
