/** Gathers the items of an iterator that may fill one object anew for each. See Note [Lists that grow]. */
export class ReusedRows {
  private last: object | undefined = undefined
  private properties: PropertyDescriptorMap = {}

  /** If the item is the last one again and has changed, a copy of what it was takes the last one's place. */
  push(items: Array<unknown>, item: unknown): void {
    const isObject = typeof item === "object" && item !== null
    const properties: PropertyDescriptorMap =
      isObject && !Array.isArray(item) ? Object.getOwnPropertyDescriptors(item) : {}
    const before = this.properties
    if (
      item === this.last &&
      Object.keys({ ...before, ...properties }).some((key) => !Object.is(before[key]?.value, properties[key]?.value))
    )
      items[items.length - 1] = Object.create(Object.getPrototypeOf(item), before)
    this.last = isObject ? item : undefined
    this.properties = properties
    items.push(item)
  }
}
