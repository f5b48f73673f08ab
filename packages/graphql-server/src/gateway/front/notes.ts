/**
 * Note [The front]
 *
 * The front is the schema that clients see of a backend. It is an ordinary Api, which may be renamed, cut down and merged.
 * A root field's resolver writes an operation for all that is selected beneath it, and the other fields read the answer.
 * Each element keeps its name at the backend in its `extensions`, which no transformation loses. The key is the service's
 * own, so a type that two services share has a note from each.
 */
import type { Effect } from "effect"
import type { GraphQLResolveInfo } from "graphql"
import type { HasExtensions } from "../../internal/elements.ts"
import type { Backend } from "../backend.ts"

/** Whether a request may have a field. */
export type Rule = (request: GraphQLResolveInfo["variableValues"]) => Effect.Effect<boolean, unknown, unknown>

/** A field of a remote object that its local fields read. */
export interface Need {
  readonly name: string
  /** The field as it is selected. */
  readonly text: string
  /** The rules of the field and of all that is selected beneath it. */
  readonly rules: ReadonlyArray<Rule>
}

export interface Note {
  readonly service: Service
  /** The element's name at the backend. */
  readonly name: string
  /** On a field that not every request may have. */
  readonly rule?: Rule | undefined
  /** On an object type: the fields that its local fields read. */
  readonly needs?: ReadonlyArray<Need> | undefined
  /** On an argument: its type at the backend. */
  readonly type?: string | undefined
  /** On a field that asks the backend itself, and so is left out of the operation of its parent. */
  readonly isEntry?: boolean | undefined
}

const prefix = "sycoraxRemote"
let services = 0

/** One use of a backend in an Api. */
export class Service {
  readonly backend: Backend
  readonly #key = `${prefix}${++services}`

  constructor(backend: Backend) {
    this.backend = backend
  }

  noteOn(element: HasExtensions | null | undefined): Note | undefined {
    return element?.extensions?.[this.#key] as Note | undefined
  }

  noting<A extends HasExtensions>(element: A, note: Omit<Note, "service">): A {
    return { ...element, extensions: { ...element.extensions, [this.#key]: { ...note, service: this } } }
  }
}

/** The note on an element that one service alone has, such as a root field. */
export const soleNoteOn = (element: HasExtensions): Note | undefined =>
  Object.entries(element.extensions ?? {}).find(([key]) => key.startsWith(prefix))?.[1] as Note | undefined

/** A client's alias is sent with this before it, so that no alias can pass for the field of that name. */
export const aliasPrefix = "_as_"

/**
 * A field that is fetched for a local resolver is sent as `_need0_id`, since two types may give one name two types. One
 * that the request may not have is not fetched, and `_refused0_id: __typename` marks its place.
 */
export const needAlias: RegExp = /^_(need|refused)\d+_/
