import { Api } from "@sycorax/graphql-server"
import { Gateway } from "@sycorax/graphql-server/gateway"
import { Context } from "effect"
import type { HttpClient } from "effect/http"
import { expectTypeOf } from "vitest"

class User extends Context.Service<User, string>()("User") {}
class Token extends Context.Service<Token, { readonly token: string }>()("Token") {}
class Policies extends Context.Service<Policies, ReadonlyArray<string>>()("Policies") {}

expectTypeOf(Gateway.fromSupergraph("")).toEqualTypeOf<Api.Api<HttpClient.HttpClient>>()
expectTypeOf(Gateway.fromSupergraph("", { headers: { a: "b" }, timeout: "1 second" })).toEqualTypeOf<
  Api.Api<HttpClient.HttpClient>
>()

// The services of every hook add up.
expectTypeOf(
  Gateway.fromSupergraph("", {
    headers: User.useSync((user) => ({ user })),
    subgraphs: { a: { headers: Token.useSync(({ token }) => ({ token })) }, b: { timeout: 5 } },
    authorize: { policy: (name) => Policies.useSync((all) => all.includes(name)) }
  })
).toEqualTypeOf<Api.Api<HttpClient.HttpClient | User | Token | Policies>>()

expectTypeOf(
  Gateway.fromRemote({ url: "", sdl: "", headers: User.useSync((user) => ({ user })) }).pipe(
    Gateway.delegate("A.b", { to: "b", args: { id: (a: { id: number }) => a.id } })
  )
).toEqualTypeOf<Api.Api<HttpClient.HttpClient | User>>()
