/** The server's side of the protocol `graphql-transport-ws`, on any Effect `Socket`. */
import { Cause, Context, Deferred, Effect, Fiber, Scope, Semaphore, Stream } from "effect"
import { Socket } from "effect/socket"
import { CloseCode, GRAPHQL_TRANSPORT_WS_PROTOCOL, type Message, MessageType, parseMessage } from "graphql-ws"
import { reviverFor } from "../../internal/numbers.ts"
import { exceeded } from "../../interpreter/limits.ts"
import type { GraphQLResponse } from "../../interpreter/messages.ts"
import { responseTo } from "../../interpreter/refusal.ts"
import { toReply } from "../../interpreter/response.ts"
import { defaultHeartbeat, type Endpoint } from "../endpoint.ts"
import { drained, type NodeSocket } from "../nodeObjects.ts"
import type { Client } from "../client.ts"
import { toRequest } from "../parameters.ts"
import { payloadsOf, toJson } from "../payloads.ts"

/** The request that opened a socket. */
export interface Handshake extends Pick<Client, "url" | "headers" | "remoteAddress"> {
  /** The connection beneath the socket, if there is one to watch for backpressure. */
  readonly connection: NodeSocket | undefined
}

const goingAway = 1001
const messageTooBig = 1009
/** A close frame has room for 123 bytes of reason. */
const longestReason = 123

const encoder = new TextEncoder()

const close = (code: number, reason: string): Effect.Effect<never, Socket.CloseEvent> => {
  const { read } = encoder.encodeInto(reason, new Uint8Array(longestReason))
  return Effect.fail(new Socket.CloseEvent(code, reason.slice(0, read)))
}

const isLarger = (data: string | Uint8Array, maxBytes: number): boolean =>
  data.length > maxBytes ||
  (typeof data === "string" && data.length * 3 > maxBytes && encoder.encode(data).length > maxBytes)

/** One client's connection. Whatever ends it is a failure with the `CloseEvent` to send. */
class Connection {
  private readonly endpoint: Endpoint
  private readonly handshake: Handshake
  private readonly writer: Socket.Writer
  private readonly scope: Scope.Scope
  private readonly sending = Semaphore.makeUnsafe(1)
  private readonly accepted = Deferred.makeUnsafe<void>()
  private readonly operations = new Map<string, Fiber.Fiber<unknown>>()
  private services: Context.Context<never> | undefined = undefined
  private isClosing = false

  constructor(endpoint: Endpoint, handshake: Handshake, writer: Socket.Writer, scope: Scope.Scope) {
    this.endpoint = endpoint
    this.handshake = handshake
    this.writer = writer
    this.scope = scope
  }

  run(reader: Socket.Reader): Effect.Effect<unknown, Socket.CloseEvent | Socket.SocketError> {
    const { options, closing } = this.endpoint
    const offered = this.handshake.headers["sec-websocket-protocol"]?.split(",").map((name) => name.trim())
    if (!offered?.includes(GRAPHQL_TRANSPORT_WS_PROTOCOL)) {
      return close(CloseCode.SubprotocolNotAcceptable, `The subprotocol must be ${GRAPHQL_TRANSPORT_WS_PROTOCOL}.`)
    }
    const read = Effect.forever(
      Effect.flatMap(
        reader.pull,
        Effect.forEach((data: string | Uint8Array) => this.receive(data))
      )
    )
    const beat = Effect.delay(this.send('{"type":"ping"}'), options.heartbeat ?? defaultHeartbeat)
    const keepAlive = Deferred.await(this.accepted).pipe(
      Effect.timeoutOrElse({
        duration: options.connectionInitTimeout ?? "5 seconds",
        orElse: () => close(CloseCode.ConnectionInitialisationTimeout, "Connection initialisation timeout")
      }),
      Effect.andThen(Effect.forever(beat))
    )
    const drain = closing.await.pipe(
      Effect.andThen(() => {
        this.isClosing = true
        return Fiber.awaitAll([...this.operations.values()])
      }),
      Effect.andThen(close(goingAway, "The server is stopping."))
    )
    return Effect.raceAllFirst([read, keepAlive, drain])
  }

  private receive(data: string | Uint8Array): Effect.Effect<void, Socket.CloseEvent> {
    const { maxBodyBytes } = this.endpoint.limits
    if (isLarger(data, maxBodyBytes)) {
      return close(messageTooBig, `The message is larger than the limit of ${maxBodyBytes} bytes (maxBodyBytes).`)
    }
    let message: Message
    try {
      const text = typeof data === "string" ? data : new TextDecoder().decode(data)
      message = parseMessage(text, reviverFor(text))
    } catch (error) {
      return close(CloseCode.BadRequest, `Invalid message: ${(error as Error).message}`)
    }
    switch (message.type) {
      case MessageType.ConnectionInit:
        return this.accept(message.payload ?? {})
      case MessageType.Ping:
        return this.send('{"type":"pong"}')
      case MessageType.Pong:
        return Effect.void
      case MessageType.Subscribe:
        return this.start(message.id, message.payload)
      case MessageType.Complete:
        this.operations.get(message.id)?.interruptUnsafe()
        this.operations.delete(message.id)
        return Effect.void
      default:
        return close(CloseCode.BadRequest, `A client cannot send a message of the type "${message.type}".`)
    }
  }

  private accept(connectionParams: Record<string, unknown>): Effect.Effect<void, Socket.CloseEvent> {
    if (this.services !== undefined)
      return close(CloseCode.TooManyInitialisationRequests, "Too many initialisation requests")
    const { url, headers, remoteAddress } = this.handshake
    const client: Client = { transport: "websocket", url, headers, remoteAddress, connectionParams }
    const built = Effect.suspend(() => this.endpoint.options.services?.(client) ?? Effect.succeed(Context.empty()))
    return Effect.matchCauseEffect(Scope.provide(built, this.scope), {
      onSuccess: (services) => {
        this.services = services
        return Effect.andThen(Deferred.succeed(this.accepted, undefined), this.send('{"type":"connection_ack"}'))
      },
      onFailure: (cause) =>
        Effect.flatMap(responseTo(cause), (response) =>
          close(
            toReply(response).status === 500 ? CloseCode.InternalServerError : CloseCode.Forbidden,
            response.errors![0].message
          )
        )
    })
  }

  private start(id: string, payload: unknown): Effect.Effect<void, Socket.CloseEvent> {
    if (this.services === undefined) return close(CloseCode.Unauthorized, "Unauthorized")
    if (this.operations.has(id)) return close(CloseCode.SubscriberAlreadyExists, `Subscriber for ${id} already exists`)
    // The client sends it again when it has connected to another replica.
    if (this.isClosing) return Effect.void
    const { maxSocketOperations } = this.endpoint.limits
    if (this.operations.size >= maxSocketOperations) {
      const error = exceeded(
        "maxSocketOperations",
        `The socket has more than ${maxSocketOperations} operations running`
      )
      return this.sendFor(id, MessageType.Error, [error])
    }
    const operation = this.operate(id, payload).pipe(
      Effect.scoped,
      Effect.catchCause((cause) => Effect.flatMap(responseTo(cause), (response) => this.end(id, response))),
      Effect.provideContext(this.services)
    )
    return Effect.map(Effect.forkIn(operation, this.scope), (fiber) => void this.operations.set(id, fiber))
  }

  private operate(id: string, payload: unknown): Effect.Effect<void, never, Scope.Scope> {
    const { interpreter, closing } = this.endpoint
    return Effect.gen({ self: this }, function* () {
      const reply = yield* interpreter.respond(toRequest(payload, this.handshake.headers), {
        parts: true,
        events: true
      })
      let refusal: GraphQLResponse | undefined
      const sendAll = Stream.runForEach(payloadsOf(reply), (next) => {
        if (next.data !== undefined || "hasNext" in next) return this.sendFor(id, MessageType.Next, next)
        refusal = next
        return Effect.void
      }).pipe(Effect.andThen(() => this.end(id, refusal)))
      // A subscription that is cut off by a shutdown is not completed, so the client starts it again elsewhere.
      yield* reply.events === undefined ? sendAll : Effect.raceFirst(sendAll, closing.await)
    })
  }

  /** The id is free before the client hears of the end, since it may use it again at once. */
  private end(id: string, refusal: GraphQLResponse | undefined): Effect.Effect<void> {
    this.operations.delete(id)
    return refusal?.errors
      ? this.sendFor(id, MessageType.Error, refusal.errors)
      : this.send(JSON.stringify({ id, type: "complete" }))
  }

  private sendFor(id: string, type: MessageType, payload: object): Effect.Effect<void> {
    return Effect.flatMap(toJson(payload), (json) =>
      this.send(`{"id":${JSON.stringify(id)},"type":"${type}","payload":${json}}`)
    )
  }

  /** The reader notices a broken socket, so a failed write needs no answer. */
  private send(text: string): Effect.Effect<void> {
    return this.sending.withPermits(1)(
      Effect.andThen(drained(this.handshake.connection), Effect.ignore(this.writer.write(text)))
    )
  }
}

/** Serves a socket until either side closes it. By then all its operations have ended. */
export const serveSocket = (endpoint: Endpoint, socket: Socket.Socket, handshake: Handshake): Effect.Effect<void> =>
  Effect.gen(function* () {
    const reader = yield* socket.reader
    const writer = yield* socket.writer
    yield* Effect.catchCause(
      Effect.scopedWith((scope) => new Connection(endpoint, handshake, writer, scope).run(reader)),
      (cause) => {
        const reason = Cause.squash(cause)
        if (Socket.isCloseEvent(reason)) return writer.write(reason)
        return Cause.hasDies(cause) ? Effect.logError("A WebSocket failed.", cause) : Effect.void
      }
    )
  }).pipe(Effect.scoped, Effect.ignore)
