import { Effect, type Scope } from "effect"
import { existsSync } from "node:fs"
import { delimiter, join } from "node:path"
import { chromium, type Page } from "playwright-core"

const findChromium = (): string => {
  const program = (process.env.PATH ?? "")
    .split(delimiter)
    .map((directory) => join(directory, "chromium"))
    .find(existsSync)
  if (program !== undefined) return program
  throw new Error('This test needs "chromium", which is not on PATH. On Debian, install the package "chromium".')
}

const launch = () =>
  chromium.launch({
    executablePath: findChromium(),
    args: ["--disable-gpu", "--disable-quic", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
  })

/** A page in a headless Chromium that ends with the scope. It can resolve no name, so it stays on 127.0.0.1. */
export const openPage: Effect.Effect<Page, never, Scope.Scope> = Effect.flatMap(
  Effect.acquireRelease(Effect.promise(launch), (browser) => Effect.promise(() => browser.close())),
  (browser) => Effect.promise(() => browser.newPage({ viewport: { width: 1280, height: 800 } }))
)
