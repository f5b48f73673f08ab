import { Option, Schema } from "effect"

const Token = Schema.StringFromBase64Url.pipe(
  Schema.decodeTo(Schema.fromJsonString(Schema.Tuple([Schema.String, Schema.Json])))
)

/** An opaque string that holds a value, and says what kind of value, so that one kind cannot pass for another. */
const encodeToken = (kind: string, value: Schema.Json): string => Schema.encodeSync(Token)([kind, value])

export const decodeToken: (token: string) => Option.Option<readonly [kind: string, value: Schema.Json]> =
  Schema.decodeUnknownOption(Token)

/** The tokens of one kind, for the values of one Schema. */
export interface Tokens<A> {
  readonly encode: (value: A) => string
  readonly decode: (token: string) => Option.Option<A>
}

export const tokensOf = <A>(kind: string, schema: Schema.Codec<A, unknown>): Tokens<A> => {
  const json = Schema.toCodecJson(schema)
  const [encode, decode] = [Schema.encodeSync(json), Schema.decodeUnknownOption(json)]
  return {
    encode: (value) => encodeToken(kind, encode(value)),
    decode: (token) =>
      Option.flatMap(decodeToken(token), ([found, value]) => (found === kind ? decode(value) : Option.none()))
  }
}
