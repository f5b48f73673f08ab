import { Spec, TestAspect } from "@sycorax/testkit"
import { ConfigProvider, Context, Effect, Layer } from "effect"
import { HttpServer } from "effect/http"
import { app } from "../../src/app.ts"
import { post, send } from "./client.ts"
import { newDatabaseFile } from "./files.ts"

/** A library that this process serves. */
export class Library extends Context.Service<Library, { url: string; file: string }>()("Library") {}

/** Gives each test a new library, and the real clock. */
export const withLibrary =
  (env: Record<string, string> = {}) =>
  <E, R>(spec: Spec.Spec<E, R>) => {
    const serve = Effect.gen(function* () {
      const file = newDatabaseFile()
      const config = ConfigProvider.layer(ConfigProvider.fromUnknown({ PORT: "0", DATABASE_FILE: file, ...env }))
      const server = Context.get(yield* Layer.build(Layer.provide(app, config)), HttpServer.HttpServer)
      return { url: `${HttpServer.formatAddress(server.address)}/graphql`, file }
    })
    return spec.pipe(Spec.provide(Layer.effect(Library, serve)), TestAspect.withLiveClock)
  }

export const ask = (query: string) => Library.use(({ url }) => Effect.promise(() => post(url, query)))

/** For a test that looks at more than the body. */
export const respondTo = (query: string, headers = {}) =>
  Library.use(({ url }) => Effect.promise(() => send(url, { query }, headers)))

export const get = (path: string) =>
  Library.use(({ url }) =>
    Effect.promise(async () => {
      const response = await fetch(new URL(path, url))
      return { status: response.status, text: await response.text() }
    })
  )
