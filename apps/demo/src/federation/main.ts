import { Console, Effect, Layer } from "effect"
import { Lending } from "../Lending.ts"
import { explain } from "../messages.ts"
import { settings } from "../settings.ts"
import { runUntilSignal } from "../shutdown.ts"
import { stores } from "../stores.ts"
import { type Supergraph, supergraph } from "./supergraph.ts"

const query = "{ books(first: 3) { title author { name } rentals { member { name } } } }"

const welcome = ({ url, subgraphs }: Supergraph): string => `The gateway is open at ${url}
  catalog: ${subgraphs.catalog}
  lending: ${subgraphs.lending}

Try:
  curl ${url} -H 'content-type: application/json' -d '${JSON.stringify({ query })}'`

const giveUp = (message: string): Effect.Effect<void> =>
  Effect.andThen(
    Console.error(message),
    Effect.sync(() => void (process.exitCode = 1))
  )

const main = Effect.flatMap(settings, (chosen) =>
  supergraph(chosen.port).pipe(
    Effect.flatMap((running) => Effect.andThen(Console.log(welcome(running)), Effect.never)),
    Effect.scoped,
    Effect.provide(Layer.provideMerge(Lending.layer, stores(chosen)))
  )
).pipe(
  Effect.catchTag(["GatewayError", "ListenError"], (error) => giveUp(error.message)),
  Effect.catchTag(["ConfigError", "SqlError", "MigrationError", "RedisError", "TopicError"], (error) =>
    giveUp(explain(error))
  )
)

// SIGINT and SIGTERM interrupt `main`, which stops the gateway and then the subgraphs.
runUntilSignal(main)
