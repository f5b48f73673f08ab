// The demo as `npm start` runs it, in a process that tells its parent what it holds.
import { app } from "@sycorax/demo/app"
import { Effect, Layer, ManagedRuntime, Supervisor } from "effect"
import { HttpServer } from "effect/http"

export interface Held {
  readonly heapMegabytes: number
  readonly fibers: number
  readonly handles: number
}

// Only a count. `FiberDiagnostics` keeps the exits of the last hundred aborted requests, each with its whole response.
let fibers = 0
const counter: Supervisor.Supervisor = {
  onStart: () => void fibers++,
  onEnd: () => void fibers--,
  onBlock: () => {},
  onUnblock: () => {}
}
const runtime = ManagedRuntime.make(Layer.provide(app, Supervisor.layer(counter)))

const held = (): Held => {
  for (let pass = 0; pass < 3; pass++) gc!()
  return {
    heapMegabytes: Math.round(process.memoryUsage().heapUsed / 1e5) / 10,
    fibers,
    handles: process.getActiveResourcesInfo().length
  }
}

process.on("message", () => process.send!(held()))
process.on("disconnect", () => void runtime.dispose())
process.send!(await runtime.runPromise(HttpServer.addressFormattedWith(Effect.succeed)))
