// The demo as `main.ts` runs it, in a process that tells its parent what it holds.
import { Effect, FiberDiagnostics, Layer, ManagedRuntime, Supervisor } from "effect"
import { HttpServer } from "effect/http"
import { app } from "../app.ts"

export interface Held {
  readonly heapMegabytes: number
  readonly fibers: number
  readonly handles: number
}

const fibers = FiberDiagnostics.makeUnsafe()
const runtime = ManagedRuntime.make(Layer.provide(app, Supervisor.layer(fibers)))

const held = (): Held => {
  for (let pass = 0; pass < 3; pass++) gc!()
  return {
    heapMegabytes: Math.round(process.memoryUsage().heapUsed / 1e5) / 10,
    fibers: FiberDiagnostics.snapshotUnsafe(fibers).length,
    handles: process.getActiveResourcesInfo().length
  }
}

process.on("message", () => process.send!(held()))
process.on("disconnect", () => void runtime.dispose())
process.send!(await runtime.runPromise(HttpServer.addressFormattedWith(Effect.succeed)))
