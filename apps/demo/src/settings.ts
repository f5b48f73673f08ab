import { Config, Redacted, Schema } from "effect"

// Unlike `Config.Port`, this allows 0, which asks the system for a free port.
const Port = Schema.Int.check(Schema.isBetween({ minimum: 0, maximum: 65_535 }))
const Positive = Schema.Int.check(Schema.isGreaterThan(0))

/** A store's URL may hold a password, so it is never shown, not even when it is refused. */
const storeUrl = (name: string, ...schemes: ReadonlyArray<string>): Config.Config<Redacted.Redacted | undefined> => {
  const isUrl = Schema.makeFilter(
    (url: Redacted.Redacted) => schemes.includes(URL.parse(Redacted.value(url))?.protocol ?? ""),
    { expected: `a URL that starts with ${schemes[0]}//` }
  )
  return Config.schema(Schema.Redacted(Schema.String).check(isUrl), name).pipe(Config.withDefault(undefined))
}

const isLoopback = (host: string): boolean => host === "localhost" || host === "::1" || /^127(\.\d+){3}$/.test(host)

const host = Config.NonEmptyString("LISTEN_HOST").pipe(Config.withDefault("127.0.0.1"))

export const settings = Config.all({
  host,
  port: Config.schema(Port, "PORT").pipe(Config.withDefault(4000)),
  database: Config.all({
    url: storeUrl("DATABASE_URL", "postgres:", "postgresql:"),
    file: Config.NonEmptyString("DATABASE_FILE").pipe(Config.withDefault("library.sqlite"))
  }),
  redisUrl: storeUrl("REDIS_URL", "redis:", "rediss:"),
  costBudget: Config.schema(Positive, "COST_BUDGET").pipe(Config.withDefault(undefined)),
  // A profile shows how the service works inside, so by default only its own machine can ask for one.
  profiling: Config.all([Config.Boolean("PROFILING").pipe(Config.withDefault(undefined)), host]).pipe(
    Config.map(([chosen, host]) => chosen ?? isLoopback(host))
  )
})

export type Settings = Config.Success<typeof settings>
