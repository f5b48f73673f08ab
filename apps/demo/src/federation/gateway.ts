// Apollo's gateway needs graphql 16, so it has a workspace of its own and runs as a child process.
import { Data, Effect, type Scope } from "effect"
import { fork } from "node:child_process"

export class GatewayError extends Data.TaggedError("GatewayError")<{ readonly message: string }> {}

export interface Gateway {
  readonly url: string
  /** Fails if the process ends. */
  readonly watch: Effect.Effect<never, GatewayError>
}

type Report = { readonly url: string } | { readonly error: string }

// It imports no other workspace, so Node runs its source without a build.
const program = new URL("../../../gateway/src/main.ts", import.meta.url)

/** Runs the gateway in front of the subgraphs, given as URLs by name, until the scope ends. */
export const gateway = (
  port: number,
  subgraphs: Readonly<Record<string, string>>
): Effect.Effect<Gateway, GatewayError, Scope.Scope> =>
  Effect.gen(function* () {
    const { reported, ended } = yield* Effect.acquireRelease(
      Effect.sync(() => {
        const child = fork(program, [JSON.stringify({ port, subgraphs })], { execArgv: [] })
        return {
          child,
          reported: new Promise<Report>((resolve) => child.once("message", (report) => resolve(report as Report))),
          ended: new Promise<unknown>((resolve) => child.once("exit", resolve).once("error", resolve))
        }
      }),
      (running) =>
        Effect.promise(() => {
          if (running.child.connected) running.child.disconnect()
          return running.ended
        })
    )
    const watch = Effect.andThen(
      Effect.promise(() => ended),
      Effect.fail(new GatewayError({ message: "The gateway has stopped." }))
    )
    const report = yield* Effect.raceFirst(
      Effect.promise(() => reported),
      watch
    )
    if ("error" in report) return yield* new GatewayError({ message: `The gateway did not start (${report.error}).` })
    return { url: report.url, watch }
  })
