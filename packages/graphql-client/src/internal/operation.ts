import * as Effect from "effect/Effect"
import * as GraphQLClientError from "effect/graphql/GraphQLClientError"
import * as Predicate from "effect/Predicate"
import { Block, type Style, Variables } from "./document.ts"
import { type Directive, type Selectable, writerOf } from "./selection.ts"
import { isName, undecodable, unencodable, unexpected } from "./values.ts"

export type Kind = "query" | "mutation" | "subscription"

/** How a selection becomes an operation. */
export interface OperationOptions extends Style {
  /** The default is `Query`, `Mutation` or `Subscription`. */
  readonly name?: string | undefined
  /** Directives for the operation itself. */
  readonly directives?: ReadonlyArray<Directive> | undefined
}

/** The body of a request. */
export interface Body {
  readonly query: string
  readonly operationName: string
  readonly variables: Readonly<Record<string, unknown>>
}

export interface Part {
  readonly read: (data: unknown) => unknown
  /** The names at the root of the response that it reads. */
  readonly names: ReadonlySet<string>
}

export const nameOf = (kind: Kind, options: OperationOptions): string =>
  options.name ?? kind[0].toUpperCase() + kind.slice(1)

/** One operation of several selections. It throws an `EncodeError`. */
export const operationOf = (
  kind: Kind,
  selections: ReadonlyArray<Selectable<string>>,
  options: OperationOptions
): { readonly body: Body; readonly parts: ReadonlyArray<Part> } => {
  const operationName = nameOf(kind, options)
  if (!isName(operationName)) throw unencodable(["name"], unexpected("a GraphQL name", operationName))
  const variables = new Variables(options)
  const root = new Block(variables, kind === "mutation")
  const parts = selections.map((selection): Part => {
    const before = root.uses.length
    const read = writerOf(selection)(root, [])
    return {
      names: new Set(root.uses.slice(before)),
      read: (data) => {
        if (Predicate.isObject(data)) return read(data, [])
        throw undecodable([], unexpected("an object", data))
      }
    }
  })
  if (kind === "subscription" && root.names.size !== 1)
    throw unencodable([operationName], "a subscription selects exactly one field.")
  const directives = variables.printDirectives(options.directives ?? [])
  const declarations = Array.from(variables.declared, ([name, { type }]) => `$${name}: ${type}`).join(", ")
  const query = `${kind} ${operationName}${declarations && `(${declarations})`}${directives} ${root.print()}`
  const values = Object.fromEntries(
    [...variables.declared].flatMap(([name, { value }]) => (value === undefined ? [] : [[name, value]]))
  )
  return { body: { query, operationName, variables: values }, parts }
}

/** Runs code that may throw a reason, and throws that as a client's error. What a user's `map` throws passes through. */
export const explained = <A>(operation: string, f: () => A): A => {
  try {
    return f()
  } catch (reason) {
    const isReason =
      reason instanceof GraphQLClientError.DecodeError ||
      reason instanceof GraphQLClientError.EncodeError ||
      reason instanceof GraphQLClientError.ResponseError
    throw isReason ? new GraphQLClientError.GraphQLClientError({ operation, reason }) : reason
  }
}

export const attempt = <A>(operation: string, f: () => A): Effect.Effect<A, GraphQLClientError.GraphQLClientError> =>
  Effect.catchDefect(
    Effect.sync(() => explained(operation, f)),
    (thrown) => (GraphQLClientError.isGraphQLClientError(thrown) ? Effect.fail(thrown) : Effect.die(thrown))
  )
