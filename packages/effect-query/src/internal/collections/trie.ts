/**
 * Finds one value for each sequence of steps. Objects are held weakly, so a path dies with any object on it.
 * Primitives never die, so a node keeps at most `width` of them and forgets the oldest.
 */
export class Trie<V> {
  value: V | undefined = undefined
  private primitives: Map<unknown, Trie<V>> | undefined = undefined
  private objects: WeakMap<object, Trie<V>> | undefined = undefined
  private readonly width: number

  constructor(width: number = Infinity) {
    this.width = width
  }

  at(steps: ReadonlyArray<unknown>, from: number = 0): Trie<V> {
    return from === steps.length ? this : this.child(steps[from]).at(steps, from + 1)
  }

  private child(step: unknown): Trie<V> {
    const children = (
      Object(step) === step ? (this.objects ??= new WeakMap()) : (this.primitives ??= new Map())
    ) as Map<unknown, Trie<V>>
    let child = children.get(step)
    if (child === undefined) {
      children.set(step, (child = new Trie(this.width)))
      if (this.primitives !== undefined && this.primitives.size > this.width)
        this.primitives.delete(this.primitives.keys().next().value)
    }
    return child
  }
}
