// The gateway as a child process. It takes its options as JSON, sends its parent a `Report`, and stops when the
// channel to the parent closes, which happens even if the parent is killed.
import { type Gateway, type Options, startGateway } from "./gateway.ts"

type Report = { readonly url: string } | { readonly error: string }

const report = (message: Report): void => {
  if (process.connected) process.send?.(message)
}

// A terminal signals the whole process group. The parent decides the order in which things stop.
for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => {})

// Apollo Server has no handler for a failure to listen, which therefore arrives as an uncaught exception.
const starting = new Promise<Gateway>((resolve, reject) => {
  process.once("uncaughtException", reject)
  startGateway(JSON.parse(process.argv[2]) as Options)
    .then(resolve, reject)
    .finally(() => process.off("uncaughtException", reject))
})

starting.then(
  ({ url }) => report({ url }),
  (error: unknown) => report({ error: error instanceof Error ? error.message : String(error) })
)

const stop = (): void => void starting.then((gateway) => gateway.stop()).finally(() => process.exit())
if (process.connected) process.once("disconnect", stop)
else stop()
