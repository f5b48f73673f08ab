import { Console, Effect, Layer } from "effect"
import { HttpServer } from "effect/http"
import { app } from "./app.ts"
import { explain, welcome } from "./messages.ts"
import { runUntilSignal } from "./shutdown.ts"

const announce = Layer.effectDiscard(HttpServer.addressFormattedWith((origin) => Console.log(welcome(origin))))

const main = Layer.launch(Layer.provide(announce, app)).pipe(
  Effect.catchTag(["ConfigError", "ServeError", "SqlError", "MigrationError", "RedisError", "TopicError"], (error) =>
    Effect.andThen(
      Console.error(explain(error)),
      Effect.sync(() => void (process.exitCode = 1))
    )
  )
)

runUntilSignal(main)
