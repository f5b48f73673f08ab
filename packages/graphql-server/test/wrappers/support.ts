import { DataSource } from "@sycorax/effect-query"
import { Api, Directive } from "@sycorax/graphql-server"
import { CacheControl, Cost } from "@sycorax/graphql-server/wrappers"
import { Context, Effect, Logger, Schema, Stream } from "effect"
import { GraphQLError } from "graphql"
import { expect } from "vitest"
import { incrementalDelivery } from "../versions.ts"

export const Transaction = Context.Reference("Transaction", { defaultValue: () => "none" })
export const role = Directive.make("role", { locations: ["FIELD_DEFINITION", "OBJECT"], args: { is: Schema.String } })

const Tag = Schema.Struct({ text: Schema.String }).annotate({ identifier: "Tag" })
const Crate = Schema.Struct({ id: Schema.Int }).annotate({ identifier: "Crate" })
const Vault = Schema.Struct({ code: Schema.Int }).annotate({
  identifier: "Vault",
  ...Api.annotations({ directives: [role({ is: "keeper" }), Cost.directive({ weight: 7 })] })
})

/** An interpreter for a small warehouse. `calls` notes each batch and mutation with the transaction that it ran in. */
export const warehouse = (wrappers, options = {}) => {
  const calls: Array<string> = []
  const logged: Array<string> = []
  const call = (name, value) =>
    Effect.map(Transaction, (transaction) => (calls.push(`${name} in ${transaction}`), value))
  const tags = DataSource.ordered({
    name: "Tags",
    load: (ids) =>
      call(
        `tags ${ids}`,
        ids.map((id) => [{ text: `tag ${id}` }])
      )
  })
  const api = Api.merge(
    ...incrementalDelivery,
    Api.query((field) => ({
      crates: field(Schema.Array(Crate), {
        args: { first: Schema.Int.pipe(Schema.withDecodingDefaultKey(Effect.succeed(3))) },
        directives: [Cost.directive({ multipliers: ["first"] }), CacheControl.directive({ maxAge: 60 })],
        resolve: ({ first }) =>
          call(
            "crates",
            Array.from({ length: first }, (_, i) => ({ id: i + 1 }))
          )
      }),
      crate: field(Crate, { resolve: () => ({ id: 9 }) }),
      vault: field(Schema.NullOr(Vault), { resolve: () => ({ code: 1 }) }),
      cheapVault: field(Vault, { directives: [Cost.directive({ weight: 2 })], resolve: () => ({ code: 1 }) }),
      slow: field(Schema.Int, { resolve: () => Effect.onInterrupt(Effect.never, () => call("interrupted", 0)) })
    })),
    Api.extend(Crate, (field) => ({
      tags: field(Schema.Array(Tag), {
        directives: [CacheControl.directive({ inheritMaxAge: true })],
        resolve: ({ id }) => tags.get(id)
      }),
      price: field(Schema.NullOr(Schema.Int), {
        directives: [role({ is: "clerk" }), CacheControl.directive({ maxAge: 5, scope: "PRIVATE" })],
        resolve: ({ id }) => id * 10
      }),
      twins: field(Schema.Array(Crate), { resolve: (crate) => Array.from({ length: 100 }, () => crate) }),
      broken: field(Schema.NullOr(Schema.Int), { resolve: () => Effect.fail(new GraphQLError("Broken.")) }),
      fatal: field(Schema.Int, { resolve: () => Effect.fail(new GraphQLError("Fatal.")) })
    })),
    Api.mutation((field) => ({
      addCrate: field(Schema.NullOr(Crate), {
        directives: [CacheControl.directive({ maxAge: 60 })],
        resolve: () => call("add", { id: 4 })
      })
    })),
    Api.subscription((field) => ({
      audits: field(Crate, {
        directives: [role({ is: "clerk" })],
        resolve: () => Stream.unwrap(call("audits", Stream.make({ id: 1 }, { id: 2 })))
      })
    }))
  )
  const interpreter = Effect.runSync(Api.interpreter(api, { wrappers, ...options }))
  const logger = Logger.layer([
    Logger.make(
      ({ message }) =>
        void logged.push(
          [message]
            .flat()
            .map((m) => (typeof m === "string" ? m : JSON.stringify(m)))
            .join(" ")
        )
    )
  ])
  const provide = (effect) => Effect.runPromise(Effect.provide(effect, logger))
  const toRequest = (query, rest) => ({ query, ...rest })
  return {
    calls,
    logged,
    interpreter,
    run: (query, rest = {}) => provide(interpreter.execute(toRequest(query, rest))),
    events: (query) => provide(Stream.runCollect(interpreter.subscribe({ query }))),
    reply: (query, rest = {}) =>
      provide(
        Effect.scoped(
          Effect.flatMap(interpreter.respond(toRequest(query, rest), { parts: true, events: false }), (reply) =>
            Effect.map(Stream.runCollect(reply.parts ?? Stream.empty), (parts) => ({ ...reply, parts }))
          )
        )
      )
  }
}

export const refused = (extensions) => ({
  errors: [expect.objectContaining({ extensions: expect.objectContaining(extensions) })]
})
