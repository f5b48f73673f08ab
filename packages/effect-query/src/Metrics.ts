/** Ways to combine metrics that `Metric` lacks. The results are metrics like any other, and register nothing new. */
import type * as Context from "effect/Context"
import * as Function from "effect/Function"
import * as Metric from "effect/Metric"
import * as Pipeable from "effect/Pipeable"

type Services = Context.Context<never>

/** A metric that reads by `value`, and passes each input on to the metrics that `targets` gives for it. */
const derive = <Input, State>(
  parts: readonly [Metric.Metric<never, unknown>, ...Array<Metric.Metric<never, unknown>>],
  targets: (input: Input) => ReadonlyArray<Metric.Metric<Input, unknown>>,
  value: (context: Services) => State
): Metric.Metric<Input, State> => {
  const { id, type, description, attributes } = parts[0]
  const derived: Metric.Metric<Input, State> = Object.assign(Object.create(Pipeable.Prototype), {
    // Effect has no constructor for a metric of another kind, but it takes any object with this mark and these methods.
    "~effect/Metric": "~effect/Metric",
    id,
    type,
    description,
    attributes,
    valueUnsafe: value,
    updateUnsafe: (input: Input, context: Services) =>
      targets(input).forEach((metric) => metric.updateUnsafe(input, context)),
    modifyUnsafe: (input: Input, context: Services) =>
      targets(input).forEach((metric) => metric.modifyUnsafe(input, context)),
    removeUnsafe: (context: Services) => parts.forEach((metric) => Metric.removeUnsafe(metric, context))
  })
  if (Metric.isMetric(derived)) return derived
  throw new Error("Metrics cannot be combined under this version of Effect. Sycorax is made for effect 4.2.")
}

/** Updates both metrics with each input, and reads both states. */
export const zip: {
  <In2, State2>(
    that: Metric.Metric<In2, State2>
  ): <In, State>(self: Metric.Metric<In, State>) => Metric.Metric<In & In2, [State, State2]>
  <In, State, In2, State2>(
    self: Metric.Metric<In, State>,
    that: Metric.Metric<In2, State2>
  ): Metric.Metric<In & In2, [State, State2]>
} = Function.dual(2, <In, State, State2>(self: Metric.Metric<In, State>, that: Metric.Metric<In, State2>) =>
  derive<In, [State, State2]>(
    [self, that],
    () => [self, that],
    (context) => [self.valueUnsafe(context), that.valueUnsafe(context)]
  )
)

/** Transforms the state that is read. */
export const map: {
  <State, State2>(f: (state: State) => State2): <In>(self: Metric.Metric<In, State>) => Metric.Metric<In, State2>
  <In, State, State2>(self: Metric.Metric<In, State>, f: (state: State) => State2): Metric.Metric<In, State2>
} = Function.dual(2, <In, State, State2>(self: Metric.Metric<In, State>, f: (state: State) => State2) =>
  derive<In, State2>(
    [self],
    () => [self],
    (context) => f(self.valueUnsafe(context))
  )
)

/** Records each input under attributes that are computed from it. Read a series with `Metric.withAttributes`. */
export const withAttributesFrom: {
  <In>(f: (input: In) => Metric.Metric.Attributes): (self: Metric.Metric<In, unknown>) => Metric.Metric<In, void>
  <In, In2 extends In>(
    self: Metric.Metric<In, unknown>,
    f: (input: In2) => Metric.Metric.Attributes
  ): Metric.Metric<In2, void>
} = Function.dual(2, <In>(self: Metric.Metric<In, unknown>, f: (input: In) => Metric.Metric.Attributes) =>
  derive([self], (input: In) => [Metric.withAttributes(self, f(input))], Function.constVoid)
)
