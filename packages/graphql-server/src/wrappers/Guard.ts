/** Wrappers that refuse. */
import { Query, type QueryRun } from "@sycorax/effect-query"
import { Clock, Duration, Effect, Stream, type Types } from "effect"
import {
  getNamedType,
  type GraphQLError,
  type GraphQLSchema,
  isEnumType,
  isInputObjectType,
  isInterfaceType,
  isObjectType
} from "graphql"
import { declarationsOf, type Directive, type Element } from "../Directive.ts"
import { SchemaFaults } from "../index.ts"
import { abandonable } from "../internal/abandon.ts"
import { notesOf } from "../internal/fieldNotes.ts"
import { forbidden } from "../internal/forbidden.ts"
import { allElements } from "../internal/elements.ts"
import * as Wrapper from "../Wrapper.ts"
import { assertLimit, isMetaField, max, type MaybeEffect, sum, toEffect } from "./shared.ts"

const atMost = (
  name: string,
  limit: number,
  all: (fields: ReadonlyArray<number>) => number,
  describe: (found: number) => string
): Wrapper.Wrapper => {
  assertLimit(name, limit)
  return Wrapper.make({
    execute: (operation, next) => {
      const found = operation.fold<number>({
        field: (field, beneath = 0) => 1 + (isMetaField(field) ? 0 : beneath),
        all,
        any: max
      })
      if (found <= limit) return next
      const message = `${describe(found)}, and the most allowed is ${limit} (${name}).`
      return Effect.fail(Wrapper.refusal(message, { code: "LIMIT_EXCEEDED", extensions: { limit: name } }))
    }
  })
}

/** Refuses an operation whose fields nest deeper than this. `{ a { b } }` has depth 2. */
export const maxDepth = (limit: number): Wrapper.Wrapper =>
  atMost("maxDepth", limit, max, (depth) => `The query has depth ${depth}`)

/** Refuses an operation that selects more fields than this. Of a union or an interface, the largest member counts. */
export const maxFields = (limit: number): Wrapper.Wrapper =>
  atMost("maxFields", limit, sum, (count) => `The query has ${count} fields`)

/**
 * Interrupts an operation that takes longer than this, deferred parts included. A subscription must start in time. The
 * answer waits half a second at most for work that does not end when it is interrupted.
 */
export const timeout = (duration: Duration.Input): Wrapper.Wrapper => {
  const millis = Duration.toMillis(duration)
  const errors = [
    { message: `The operation took longer than ${millis} ms (timeout).`, extensions: { code: "TIMEOUT" } }
  ]
  return Wrapper.make({
    execute: Effect.fnUntraced(function* (_, next) {
      const deadline = (yield* Clock.currentTimeMillis) + millis
      const response = yield* Effect.timeoutOrElse(abandonable(next), {
        duration,
        orElse: () => Effect.succeed({ errors, data: null })
      })
      const expired = Effect.flatMap(Clock.currentTimeMillis, (now) => Effect.sleep(Math.max(0, deadline - now)))
      return Wrapper.mapParts(response, (parts) =>
        Stream.takeUntil(
          Stream.merge(parts, Stream.fromEffect(Effect.as(expired, { errors, hasNext: false }))),
          (part) => !part.hasNext
        )
      )
    })
  })
}

/** Refuses `__schema` and `__type` unless `allow` says otherwise, and keeps "Did you mean" out of all errors. */
export const noIntrospection = <R = never>(options?: {
  readonly allow?: ((operation: Wrapper.Operation) => MaybeEffect<boolean, never, R>) | undefined
}): Wrapper.Wrapper<Types.NoInfer<R>> =>
  Wrapper.make({
    hideSuggestions: true,
    introspection: (operation, next) =>
      Effect.flatMap(toEffect(options?.allow?.(operation) ?? false), (isAllowed) =>
        isAllowed ? next : Effect.fail(Wrapper.refusal("Introspection is off.", { code: "INTROSPECTION_DISABLED" }))
      )
  })

/** Whether a field may be resolved. It may load data, and then it batches. A `GraphQLError` replaces the usual one. */
export type Verdict<R> = MaybeEffect<boolean, GraphQLError, R | QueryRun>

const guarded =
  <R>(allow: (call: Wrapper.FieldCall) => Verdict<R>): Wrapper.FieldWrapper<R> =>
  (call, next) =>
    Query.flatMap(toEffect(allow(call)), (isAllowed) => {
      if (isAllowed === true) return next
      return Effect.fail(forbidden(call.info))
    })

/** Checks each call of the fields that `where` picks. A field that is not allowed fails with the code `FORBIDDEN`. */
export const authorizeWhere = <R = never>(
  where: (site: Wrapper.FieldSite) => boolean,
  allow: (call: Wrapper.FieldCall) => Verdict<R>
): Wrapper.Wrapper<Types.NoInfer<Exclude<R, QueryRun>>> =>
  ({ field: (site) => (where(site) ? guarded(allow) : undefined) }) as Wrapper.Wrapper<Exclude<R, QueryRun>>

/** The elements of a schema that no call of a field stands for, by coordinate. */
const uncheckable = (schema: GraphQLSchema): ReadonlyArray<Element> =>
  Object.values(schema.getTypeMap()).flatMap((type): ReadonlyArray<Element> => {
    if (isInputObjectType(type)) return [type, ...Object.values(type.getFields())]
    if (isEnumType(type)) return type.getValues()
    return isObjectType(type) || isInterfaceType(type)
      ? Object.values(type.getFields()).flatMap(({ args }) => args)
      : []
  })

const checkPlaces = <Args>(schema: GraphQLSchema, directive: Directive<Args>): void => {
  const message = `Guard.authorize checks fields, and so cannot honour @${directive.definition.name} here. Put it on the fields that this belongs to.`
  const unchecked = new Set<Element>([schema, ...uncheckable(schema)].filter((at) => directive.read(at).length > 0))
  const faults = allElements(schema)
    .filter(({ element }) => unchecked.has(element))
    .map(({ coordinate }) => ({ coordinate, message }))
  if (faults.length > 0) throw new SchemaFaults({ faults })
}

/**
 * Checks each call of the fields that a directive covers: it may be on the field, on its parent type, on either in an
 * interface, or on the scalar, enum or union that the field gives. Every use must allow the call.
 *
 * ```ts
 * Guard.authorize(role, ({ is }) => User.useSync((user) => user.roles.includes(is)))
 * ```
 */
export const authorize = <Args, R = never>(
  directive: Directive<Args>,
  allow: (args: Args, call: Wrapper.FieldCall) => Verdict<R>
): Wrapper.Wrapper<Types.NoInfer<Exclude<R, QueryRun>>> => {
  const checked = new WeakSet<GraphQLSchema>()
  const field = ({ schema, parentType, definition }: Wrapper.FieldSite): Wrapper.FieldWrapper<R> | undefined => {
    if (!checked.has(schema)) checkPlaces(schema, directive)
    checked.add(schema)
    const name = `@${directive.definition.name}`
    if (notesOf(definition).inErrors?.includes(name)) {
      const message = `A declared error of this field holds something with ${name}, which no guard can check in its extensions. Take that out of the error, or use errorUnion.`
      throw new SchemaFaults({ faults: [{ coordinate: `${parentType.name}.${definition.name}`, message }] })
    }
    const declarations = declarationsOf(parentType, definition)
    const result = getNamedType(definition.type)
    const uses = [
      ...declarations.map(({ field }) => field),
      ...declarations.map(({ parent }) => parent),
      ...(isObjectType(result) || isInterfaceType(result) ? [] : [result])
    ].flatMap(directive.read)
    if (uses.length === 0) return undefined
    return guarded<R>((call) =>
      Query.map(
        Query.forEach(uses, (args) => toEffect(allow(args, call))),
        (verdicts) => verdicts.every((isAllowed) => isAllowed === true)
      )
    )
  }
  return { field } as Wrapper.Wrapper<Exclude<R, QueryRun>>
}
