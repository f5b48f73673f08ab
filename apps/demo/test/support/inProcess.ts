import { ConfigProvider, Effect, Layer, ManagedRuntime, References } from "effect"
import { HttpServer } from "effect/http"
import { onTestFinished } from "vitest"
import { app } from "../../src/app.ts"
import { newDatabaseFile } from "./files.ts"

/** Serves a new library from this process until the test ends. */
export const openLibrary = async (env: Record<string, string> = {}): Promise<{ url: string; file: string }> => {
  const file = newDatabaseFile()
  const runtime = ManagedRuntime.make(
    Layer.provide(app, [
      ConfigProvider.layer(ConfigProvider.fromUnknown({ PORT: "0", DATABASE_FILE: file, ...env })),
      Layer.succeed(References.MinimumLogLevel, "None")
    ])
  )
  onTestFinished(() => runtime.dispose())
  return { url: `${await runtime.runPromise(HttpServer.addressFormattedWith(Effect.succeed))}/graphql`, file }
}
