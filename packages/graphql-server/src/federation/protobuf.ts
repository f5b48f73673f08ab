/** As much of the Protocol Buffers wire format as a trace needs. */

/** A field's number and its value: an unsigned integer, a string or a message. Undefined is left out. */
export type Field = readonly [number, number | string | Message | undefined]
export type Message = ReadonlyArray<Field>

const encoder = new TextEncoder()

/** With arithmetic, since nanoseconds pass the 32 bits that shifts have. */
const varint = (value: number): Array<number> =>
  value < 128 ? [value] : [(value % 128) + 128, ...varint(Math.floor(value / 128))]

const bytesOf = (message: Message): Array<number> =>
  message.flatMap(([number, value]) => {
    if (value === undefined) return []
    if (typeof value === "number") return [...varint(number * 8), ...varint(Math.round(value))]
    const content = typeof value === "string" ? encoder.encode(value) : bytesOf(value)
    return [...varint(number * 8 + 2), ...varint(content.length), ...content]
  })

export const encode = (message: Message): Uint8Array => Uint8Array.from(bytesOf(message))
