import { Config, Schema } from "effect"

// Unlike `Config.Port`, this allows 0, which asks the system for a free port.
const Port = Schema.Int.check(Schema.isBetween({ minimum: 0, maximum: 65_535 }))

export const settings = Config.all({
  host: Config.NonEmptyString("LISTEN_HOST").pipe(Config.withDefault("127.0.0.1")),
  port: Config.schema(Port, "PORT").pipe(Config.withDefault(4000)),
  databaseFile: Config.NonEmptyString("DATABASE_FILE").pipe(Config.withDefault("library.sqlite"))
})
