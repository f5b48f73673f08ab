import { Effect, type Scope } from "effect"
import { fork } from "node:child_process"
import { extname } from "node:path"

const program = new URL(`./subgraphs${extname(import.meta.filename)}`, import.meta.url)

/** Runs the subgraphs in a process of their own, and gives the variables that lead to them. */
export const subgraphs: Effect.Effect<Record<string, string>, Error, Scope.Scope> = Effect.acquireRelease(
  Effect.sync(() => fork(program, { env: { ...process.env, NODE_ENV: "production" } })),
  (child) => Effect.sync(() => child.kill())
).pipe(
  Effect.flatMap((child) =>
    Effect.callback<Record<string, string>, Error>((resume) => {
      child.once("message", (variables) => resume(Effect.succeed(variables as Record<string, string>)))
      child.once("exit", () => resume(Effect.fail(new Error("The subgraphs stopped before they were ready."))))
    })
  )
)
