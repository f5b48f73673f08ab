/** The one place where the bytes of a file become text. */
import { LoadError } from "./loaded.ts"

/** Without a byte-order mark, UTF-16 shows in the zero byte of the first character, which is ASCII in any schema. */
const encodingOf = ([first, second]: Uint8Array): string => {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return "utf-16le"
  return (first === 0xfe && second === 0xff) || first === 0 ? "utf-16be" : "utf-8"
}

const isUtf32 = (bytes: Uint8Array): boolean => (bytes[0] === 0 && bytes[1] === 0) || (bytes[2] === 0 && bytes[3] === 0)

/** Text without a byte-order mark and with LF line ends. A legacy code page is refused, since a file does not name it. */
export const decode = (bytes: Uint8Array, file: string): string => {
  if (isUtf32(bytes)) throw new LoadError(`${file}: The file is UTF-32 or not text. Save it as UTF-8.`)
  const encoding = encodingOf(bytes)
  try {
    const text = new TextDecoder(encoding, { fatal: true }).decode(bytes)
    return text.replace(/^\uFEFF+/, "").replace(/\r\n?/g, "\n")
  } catch {
    const lines = new TextDecoder(encoding)
      .decode(bytes)
      .split("\uFFFD")[0]
      .split(/\r\n?|\n/)
    const place = `${file}:${lines.length}:${lines[lines.length - 1].length + 1}`
    throw new LoadError(`${place}: The text is not valid ${encoding.toUpperCase()}. Save the file as UTF-8.`)
  }
}
