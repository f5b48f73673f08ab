import { Api, type Interpreter, Server, Wrapper } from "@sycorax/graphql-server"
import { NodeListener } from "@sycorax/graphql-server/node"
import { Cost, Guard } from "@sycorax/graphql-server/wrappers"
import { Context, Effect, Layer, Schema, type Scope } from "effect"
import type { HttpRouter } from "effect/http"
import { expectTypeOf } from "vitest"

class Db extends Context.Service<Db, number>()("Db") {}
class User extends Context.Service<User, string>()("User") {}

const api = Api.query((field) => ({ one: field(Schema.Int, { resolve: () => 1 }) }))

const both = Wrapper.make({
  execute: (_, next) => Effect.andThen(Db, next),
  field: () => (_, next) => Effect.andThen(User, next)
})
expectTypeOf(both).toEqualTypeOf<Wrapper.Wrapper<Db | User>>()

const plain = Api.interpreter(api, { wrappers: [Guard.maxDepth(3), Cost.limit(10), Wrapper.make({})] })
expectTypeOf<Effect.Success<typeof plain>>().toEqualTypeOf<Interpreter<never>>()

const needy = Api.interpreter(api, {
  wrappers: [
    Guard.authorizeWhere(
      () => true,
      () => User.useSync((user) => user === "ada")
    ),
    Cost.limit(10, { weight: () => Db.useSync((weight) => weight) })
  ]
})
expectTypeOf<Effect.Success<typeof needy>>().toEqualTypeOf<Interpreter<Db | User>>()

const services = () => Effect.succeed(Context.make(User, "ada"))
const routes = Server.layer(needy, { services })
expectTypeOf<Layer.Services<typeof routes>>().toEqualTypeOf<
  HttpRouter.HttpRouter | HttpRouter.Request<"Requires", Db>
>()
const served = NodeListener.serve(needy, { port: 0, services })
expectTypeOf<Effect.Services<typeof served>>().toEqualTypeOf<Db | Scope.Scope>()

// Services can be provided one at a time.
const executed = Effect.flatMap(needy, ({ execute }) => execute({ query: "{ one }" }))
void Effect.runPromise(executed.pipe(Effect.provideService(Db, 1), Effect.provideService(User, "ada")))
