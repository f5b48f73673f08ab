/** The two subprotocols. They differ in their words, and a connection does the same for either. */
import { Duration, Predicate } from "effect"
import type { GraphQLFormattedError } from "graphql"
import { DEPRECATED_GRAPHQL_WS_PROTOCOL, GRAPHQL_TRANSPORT_WS_PROTOCOL, MessageType, validateMessage } from "graphql-ws"
import type { Headers } from "../client.ts"
import type { SocketOptions } from "./options.ts"

type Payload = Record<string, unknown>
type Errors = ReadonlyArray<GraphQLFormattedError>

/** What a client asks for. */
export type Command =
  | { readonly type: "init"; readonly payload: Payload }
  | { readonly type: "start"; readonly id: string; readonly payload: Payload }
  | { readonly type: "stop"; readonly id: string }
  | { readonly type: "ping" | "pong" | "leave" }

export interface Protocol {
  readonly name: string
  /** Throws if the message is not one that a client may send. */
  readonly read: (message: unknown) => Command
  /** The type of a message that carries a result. */
  readonly next: string
  /** The payload of an `error` message. */
  readonly error: (errors: Errors) => object
  /** What is said to a client that is refused, before its socket closes. */
  readonly refusal?: (errors: Errors) => string
  readonly heartbeat: string
  /** Whether a client must answer a heartbeat. */
  readonly isAnswered: boolean
  /** The time between heartbeats that clients put up with. */
  readonly longestPause: Duration.Duration
  /** Whether an operation takes the place of a running one with its id, which is otherwise a fault. */
  readonly replaces: boolean
}

const unexpected = (type: unknown): Error => new Error(`A client cannot send the type ${JSON.stringify(type)}.`)

/** A persisted document is named in place of a query, which is then absent, or empty where types demand a string. */
const namesDocument = ({ query, documentId, doc_id, extensions }: Payload): boolean =>
  (query ?? "") === "" && Predicate.isNotNullish(documentId ?? doc_id ?? extensions)

const readStart = (id: unknown, payload: unknown): Command => {
  const isNamed = Predicate.isObject(payload) && namesDocument(payload)
  validateMessage({ type: MessageType.Subscribe, id, payload: isNamed ? { ...payload, query: "" } : payload })
  return { type: "start", id: id as string, payload: isNamed ? { ...payload, query: undefined } : (payload as Payload) }
}

const readCurrent = (value: unknown): Command => {
  if (Predicate.isObject(value) && value.type === MessageType.Subscribe) return readStart(value.id, value.payload)
  const message = validateMessage(value)
  switch (message.type) {
    case MessageType.ConnectionInit:
      return { type: "init", payload: message.payload ?? {} }
    case MessageType.Complete:
      return { type: "stop", id: message.id }
    case MessageType.Ping:
      return { type: "ping" }
    case MessageType.Pong:
      return { type: "pong" }
    default:
      throw unexpected(message.type)
  }
}

const readLegacy = (message: unknown): Command => {
  if (!Predicate.isObject(message)) throw new Error("It must be a JSON object.")
  switch (message.type) {
    case "connection_init":
      return readCurrent(message)
    case "start":
      return readStart(message.id, message.payload)
    case "stop":
      return readCurrent({ type: MessageType.Complete, id: message.id })
    // A client sends `connection_error` when it could not make its own connection parameters.
    case "connection_error":
    case "connection_terminate":
      return { type: "leave" }
    default:
      throw unexpected(message.type)
  }
}

const current: Protocol = {
  name: GRAPHQL_TRANSPORT_WS_PROTOCOL,
  read: readCurrent,
  next: "next",
  error: (errors) => errors,
  heartbeat: '{"type":"ping"}',
  isAnswered: true,
  longestPause: Duration.infinity,
  replaces: false
}

/** The legacy protocol has room for one error. Its client also reads a list under `errors`. */
const oneError = (errors: Errors): object => (errors.length === 1 ? errors[0] : { ...errors[0], errors })

const legacy: Protocol = {
  name: DEPRECATED_GRAPHQL_WS_PROTOCOL,
  read: readLegacy,
  next: "data",
  error: oneError,
  refusal: (errors) => JSON.stringify({ type: "connection_error", payload: oneError(errors) }),
  heartbeat: '{"type":"ka"}',
  isAnswered: false,
  // The client hangs up after 30 seconds without one.
  longestPause: Duration.seconds(20),
  replaces: true
}

type Choice = Pick<SocketOptions, "legacyWebSocket">

/** The subprotocols that a server speaks, the better one first. */
export const spoken = ({ legacyWebSocket }: Choice): ReadonlyArray<Protocol> =>
  legacyWebSocket ? [current, legacy] : [current]

export const chooseProtocol = (headers: Headers, options: Choice): Protocol | undefined => {
  const offered = headers["sec-websocket-protocol"]?.split(",").map((name) => name.trim())
  return spoken(options).find(({ name }) => offered?.includes(name))
}
