import { NodeRuntime } from "@effect/platform-node"
import { Cause, Console, Effect, Exit, Layer, Runtime } from "effect"
import { HttpServer } from "effect/http"
import { app } from "./app.ts"
import { explain, welcome } from "./messages.ts"

const announce = Layer.effectDiscard(HttpServer.addressFormattedWith((origin) => Console.log(welcome(origin))))

const main = Layer.launch(Layer.provide(announce, app)).pipe(
  Effect.catchTag(["ConfigError", "ServeError", "SqlError", "MigrationError", "RedisError", "TopicError"], (error) =>
    Effect.andThen(
      Console.error(explain(error)),
      Effect.sync(() => void (process.exitCode = 1))
    )
  )
)

// SIGINT and SIGTERM interrupt `main`, which releases the layers. That is how a service is meant to end.
NodeRuntime.runMain(main, {
  teardown: (exit, onExit) =>
    Exit.isFailure(exit) && Cause.hasInterruptsOnly(exit.cause) ? onExit(0) : Runtime.defaultTeardown(exit, onExit)
})
