/** The configuration that a test sets for itself. */
import { ConfigProvider, Context, Effect, Predicate } from "effect"

/** The values of the current run, by their top-level name. */
export const ConfigValues = Context.Reference<Map<string, unknown> | undefined>("@sycorax/testkit/ConfigValues", {
  defaultValue: () => undefined
})

/** Reads the values as a tree, and failing that as environment variables, where `DB_HOST` is `HOST` within `DB`. */
const providerOf = (values: ReadonlyMap<string, unknown>): ConfigProvider.ConfigProvider => {
  const variables = [...values]
    .filter(([, value]) => Predicate.isNotNullish(value) && typeof value !== "object")
    .map(([name, value]) => [name, String(value)])
  return ConfigProvider.orElse(
    ConfigProvider.fromUnknown(Object.fromEntries(values)),
    ConfigProvider.fromEnvRecord(Object.fromEntries(variables))
  )
}

/** Gives the effect an empty configuration, which `TestConfig` can change. */
export const withConfig = <A, E, R>(effect: Effect.Effect<A, E, R>): Effect.Effect<A, E, R> =>
  Effect.suspend(() => {
    const values = new Map<string, unknown>()
    const provider = ConfigProvider.make((path) => Effect.suspend(() => providerOf(values).load(path)))
    return effect.pipe(
      Effect.provideService(ConfigProvider.ConfigProvider, provider),
      Effect.provideService(ConfigValues, values)
    )
  })
