/** Checking or copying a text takes about as long as it does for one value in so many characters. */
const charactersPerValue = 16

export const sizeOfText = (text: string): number => 1 + Math.floor(text.length / charactersPerValue)

export const isContainer = (value: unknown): value is object =>
  typeof value === "object" &&
  value !== null &&
  (Array.isArray(value) || (Object.getPrototypeOf(value) ?? Object.prototype) === Object.prototype)

/** The number of values in a variable, whose nesting has been checked. */
export const sizeOfValue = (value: unknown): number => {
  if (typeof value === "string") return sizeOfText(value)
  if (!isContainer(value)) return 1
  let size = 1
  for (const inner of Array.isArray(value) ? value : Object.values(value)) size += sizeOfValue(inner)
  return size
}
