/** How alike two keys are that are not the same. This only explains a row that matches no key, and never matches one. */
import { isObjectKey } from "./identity.ts"

const uuid = /^\{?([\da-f]{8}-?(?:[\da-f]{4}-?){3}[\da-f]{12})\}?$/i
const decimal = /^([-+]?)(\d+)(?:\.(\d*))?$/

export const isUuid = (text: string): boolean => uuid.test(text)

/** The one spelling of a UUID, and any other text as it is. */
export const foldUuid = (text: string): string => uuid.exec(text)?.[1].replaceAll("-", "").toLowerCase() ?? text

const withoutLastZeros = (digits: string): string => {
  let end = digits.length
  while (digits[end - 1] === "0") end--
  return digits.slice(0, end)
}

/** Takes away all that some store ignores: case, accents, padding, a UUID's dashes and a number's zeros. */
export const foldSpelling = (given: string): string => {
  const text = foldUuid(given.trim())
  const number = decimal.exec(text)
  if (number === null) return text.normalize("NFKD").replaceAll(/\p{M}/gu, "").toUpperCase().toLowerCase()
  const [, sign, whole, fraction = ""] = number
  return `${sign === "-" ? sign : ""}${whole.replace(/^0+/, "")}.${withoutLastZeros(fraction)}`
}

const maxDepth = 6

/** Writes a key by its leaves, whatever its classes and the order of its properties. */
const outline = (key: unknown, leaf: (part: unknown) => string, depth: number = 0): string => {
  const isComposite = isObjectKey(key) && !ArrayBuffer.isView(key) && Object.keys(key).length > 0
  if (!isComposite || depth === maxDepth) return leaf(key)
  const parts = Object.entries(key).filter(([, part]) => part !== undefined)
  return `{ ${parts
    .map(([name, part]) => `${name}: ${outline(part, leaf, depth + 1)}`)
    .toSorted()
    .join(", ")} }`
}

const leafText = (part: unknown): string => {
  if (typeof part === "boolean") return String(Number(part))
  if (part instanceof Date) return String(part.toJSON())
  if (part instanceof Uint8Array) return Array.from(part, (byte) => byte.toString(16).padStart(2, "0")).join("")
  if (part instanceof Map || part instanceof Set) return outline([...part], leafText, maxDepth - 2)
  return isObjectKey(part) && typeof part.toString !== "function" ? "" : String(part)
}

/** The same text for keys that differ only in their types, and in what `fold` takes away. */
export const looseText = (key: unknown, fold: (text: string) => string): string =>
  outline(key, (part) => JSON.stringify(fold(leafText(part))))

const leafType = (part: unknown): string => {
  if (!isObjectKey(part)) return part === null ? "null" : typeof part
  return part instanceof Uint8Array ? "Uint8Array" : Object.prototype.toString.call(part).slice(8, -1)
}

/** The type of a key, for a message. */
export const typeText = (key: unknown): string => outline(key, leafType)

/** The type of a key and of each of its parts, by path. Null fits any type, and is left out. */
export const typesByPath = (
  key: unknown,
  path: string = "",
  depth: number = 0
): Array<[path: string, type: string]> => {
  if (key === null) return []
  const parts = isObjectKey(key) && !ArrayBuffer.isView(key) && depth < maxDepth ? Object.entries(key) : []
  return [[path, leafType(key)], ...parts.flatMap(([name, part]) => typesByPath(part, `${path}.${name}`, depth + 1))]
}
