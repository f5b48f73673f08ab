/** A field of any type that a remote root field resolves. */
import { Query } from "@sycorax/effect-query"
import { Function, Predicate } from "effect"
import * as G from "graphql"
import { batchResolver } from "../../executor/batchResolver.ts"
import { RelayedError } from "../../internal/relayed.ts"
import type { AnyEffect } from "../../internal/results.ts"
import { faultsOfValue } from "../../internal/versions/values.ts"
import { buildDraft } from "../../schema/build/build.ts"
import { type Api, makeApi } from "../../schema/definition/definition.ts"
import { type Draft, type FieldDraft, isName } from "../../schema/draft/draft.ts"
import { choices, type Faults } from "../../schema/draft/faults.ts"
import { elementWith, directivesOn, metaOf, withMeta } from "../../schema/draft/meta.ts"
import { fetch, type Supplied } from "./fetching.ts"
import { underRule } from "./front.ts"
import { type Note, soleNoteOn } from "./notes.ts"

/** Options of `delegate`. Values are JSON, as the other server takes them. A parent with a null for one gets null. */
export type DelegateOptions<Parent> = {
  /** The name of a remote field of the query root. */
  readonly to: string
  readonly description?: string | undefined
} & (
  | {
      /** The arguments that come from the parent. The field is called once for each distinct set of them. */
      readonly args: Readonly<Record<string, (parent: Parent) => unknown>>
      readonly keys?: undefined
    }
  | {
      /** One list argument, to which each parent adds an item. The field must give one result for each, in order. */
      readonly keys: Readonly<Record<string, (parent: Parent) => unknown>>
      readonly args?: undefined
    }
)

interface Argument extends Omit<Supplied, "value"> {
  readonly read: (parent: unknown) => unknown
}

type Values = ReadonlyArray<unknown>
type Load = (distinct: ReadonlyArray<Values>, info: G.GraphQLResolveInfo) => AnyEffect

const callEach =
  ({ service, name: field }: Note, args: ReadonlyArray<Argument>): Load =>
  (distinct, info) =>
    Query.forEach(distinct, (values) =>
      fetch(service, { kind: "query", field, supplied: args.map((arg, i) => ({ ...arg, value: values[i] })), info })
    )

const callOnce =
  ({ service, name: field }: Note, [arg]: ReadonlyArray<Argument>): Load =>
  (distinct, info) =>
    Query.map(
      fetch(service, { kind: "query", field, supplied: [{ ...arg, value: distinct.map(([key]) => key) }], info }),
      (results) => {
        if (Array.isArray(results) && results.length === distinct.length) return results
        // The rest of the error's path is within the list, of which no parent's field is a part.
        if (results instanceof RelayedError) throw new RelayedError(results)
        throw new Error(`The remote field "${field}" must give one result for each of its ${distinct.length} keys.`)
      }
    )

const resolverOf = (note: Note, args: ReadonlyArray<Argument>, load: Load): FieldDraft["resolve"] =>
  batchResolver(
    (parents, _args, _context, info) =>
      underRule(note.rule, info, () => {
        const distinct: Array<Values> = []
        const positions = new Map<string, number>()
        const places = parents.map((parent): number | Error | null => {
          try {
            const values = args.map(({ read }) => read(parent))
            if (values.some(Predicate.isNullish)) return null
            const id = JSON.stringify(values)
            if (!positions.has(id)) positions.set(id, distinct.push(values) - 1)
            return positions.get(id)!
          } catch (error) {
            return error instanceof Error ? error : new Error(String(error))
          }
        })
        if (distinct.length === 0) return places
        return Query.map(load(distinct, info), (results) =>
          places.map((place) => (typeof place === "number" ? (results as Values)[place] : place))
        )
      }) as never
  )

/** A key that the other server would refuse fails its own parent, and not the request of them all. */
const checking = (read: Argument["read"], name: string, type: G.GraphQLInputType): Argument["read"] => {
  const leaf = G.getNamedType(type)
  if (!G.isLeafType(leaf)) return read
  return (parent) => {
    const value = read(parent)
    const [fault] = [value].flat(Infinity).flatMap((item) => faultsOfValue(item ?? null, leaf))
    if (fault !== undefined) throw new TypeError(`A parent gives a wrong value for the argument "${name}". ${fault}`)
    return value
  }
}

/** The new field, or else why there can be none. */
const delegated = (draft: Draft, options: DelegateOptions<unknown>): FieldDraft | string => {
  const root = draft.types.get(draft.roots.query ?? "")
  const remote = root?.kind === "object" ? Object.entries(root.fields).filter(([, field]) => soleNoteOn(field)) : []
  const target = remote.find(([name]) => name === options.to)?.[1]
  if (target === undefined)
    return `The query root has no remote field "${options.to}". ${choices(remote.map(([name]) => name))}`
  const note = soleNoteOn(target)!
  const given = Object.entries(options.args ?? options.keys ?? {})
  const own = { ...target.args }
  const args: Array<Argument> = []
  for (const [name, read] of given) {
    if (!Object.hasOwn(own, name)) return `"${options.to}" has no argument "${name}". ${choices(Object.keys(own))}`
    const { name: remoteName, type } = note.service.noteOn(own[name])!
    args.push({ name: remoteName, type: type!, read: checking(read, name, own[name].type) })
    delete own[name]
  }
  let type = G.getNullableType(target.type)
  if (options.keys !== undefined) {
    if (args.length !== 1 || !args[0].type.startsWith("[") || !G.isListType(type))
      return `With keys, "${options.to}" must give a list, and keys must name one of its list arguments.`
    type = G.getNullableType(type.ofType)
  }
  const resolve = resolverOf(note, args, (options.keys === undefined ? callEach : callOnce)(note, args))
  // The guards on the root field, and on the root, hold for this way to it as well.
  const unlisted = [...(metaOf(target).unlisted ?? []), { field: {}, parent: elementWith(directivesOn(root!)) }]
  return withMeta({ ...target, type, args: own, description: options.description, resolve }, { unlisted })
}

const withField = (draft: Draft, coordinate: string, options: DelegateOptions<unknown>, faults: Faults): Draft => {
  const [, typeName, name = ""] = /^(\w+)\.(\w+)$/.exec(coordinate) ?? []
  const type = draft.types.get(typeName)
  const fault = (message: string): Draft => (faults.add(coordinate, message), draft)
  if (type?.kind !== "object" || !isName(name))
    return fault('A delegated field needs an object type of the API and a new name, as in "Order.book".')
  if (Object.hasOwn(type.fields, name)) return fault("This field is defined twice. Rename or remove one of them.")
  const field = delegated(draft, options)
  if (typeof field === "string") return fault(field)
  return { ...draft, types: new Map(draft.types).set(typeName, { ...type, fields: { ...type.fields, [name]: field } }) }
}

/**
 * Adds a field that a remote root field resolves, in one request for all the parents of a level. It is nullable, and has
 * the root field's other arguments.
 *
 * ```ts
 * Gateway.delegate(Api.merge(orders, books), "Order.book", { to: "book", args: { id: (order: Order) => order.bookId } })
 * ```
 */
export const delegate: {
  <Parent>(coordinate: string, options: DelegateOptions<Parent>): <R>(self: Api<R>) => Api<R>
  <R, Parent>(self: Api<R>, coordinate: string, options: DelegateOptions<Parent>): Api<R>
} = Function.dual(3, <R>(self: Api<R>, coordinate: string, options: DelegateOptions<unknown>) =>
  makeApi<R>({
    kind: "sealed",
    build: (faults) => {
      const draft = buildDraft(self, faults)
      return draft.isBroken ? draft : withField(draft, coordinate, options, faults)
    }
  })
)
