import * as Equal from "effect/Equal"
import * as Function from "effect/Function"

/** Effect does not say which objects are marked by `Equal.byReference`, but it compares them without a look. */
class Probe {
  wasSeen = false

  get [Equal.symbol](): () => boolean {
    this.wasSeen = true
    return Function.constFalse
  }
}

const goesUnseen = (value: object): boolean => {
  const probe = new Probe()
  Equal.equals(probe, value)
  return !probe.wasSeen
}

/** If an ordinary object goes unseen too, the probe tells nothing, and every object is read for what it holds. */
export const isByReference: (value: object) => boolean = goesUnseen({}) ? () => false : goesUnseen
