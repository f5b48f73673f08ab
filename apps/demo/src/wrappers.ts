// What runs around each operation.
import type { Server, Wrapper } from "@sycorax/graphql-server"
import { CacheControl, Cost, Guard, Observe, PersistedQueries } from "@sycorax/graphql-server/wrappers"
import { Context } from "effect"
import type { RateLimiter } from "effect/persistence"
import type { Settings } from "./settings.ts"
import { QueryStore } from "./stores.ts"

/** Who sent the request. A service with accounts would keep its user here. */
export class Caller extends Context.Service<Caller, Server.Client>()("@sycorax/demo/Caller") {}

const budget = (limit: number) =>
  Cost.budget({ limit, window: "1 minute", client: () => Caller.useSync((caller) => caller.remoteAddress) })

/** Only GraphiQL draws a profile, so other clients are spared it. */
const profile = Observe.profile({
  when: ({ request }) => URL.parse(request.headers?.referer ?? "")?.pathname.startsWith("/graphiql") ?? false
})

/** The first is the outermost, so those that watch come first and see the refusals of the others. */
export const wrappers = ({
  costBudget,
  profiling
}: Settings): ReadonlyArray<Wrapper.Wrapper<Caller | QueryStore | RateLimiter.RateLimiter>> => [
  Observe.metrics(),
  Observe.spans(),
  Observe.logSlow("2 seconds"),
  PersistedQueries.automatic({ store: QueryStore }),
  CacheControl.header(),
  Guard.maxDepth(15),
  Cost.limit(1_000_000),
  ...(costBudget === undefined ? [] : [budget(costBudget)]),
  Guard.timeout("30 seconds"),
  ...(profiling ? [profile] : [])
]
