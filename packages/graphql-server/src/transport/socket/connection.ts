/** One client's WebSocket, from `connection_init` to the last hook, in either subprotocol. */
import { Cause, Context, Deferred, Duration, Effect, Exit, Fiber, Predicate, Scope, Semaphore, Stream } from "effect"
import { Socket } from "effect/socket"
import { CloseCode } from "graphql-ws"
import { reviverFor } from "../../internal/numbers.ts"
import { exceeded } from "../../interpreter/limits.ts"
import type { GraphQLResponse } from "../../interpreter/messages.ts"
import { responseTo } from "../../interpreter/refusal.ts"
import { toReply } from "../../interpreter/response.ts"
import type { Client } from "../client.ts"
import { defaultHeartbeat, type Endpoint } from "../endpoint.ts"
import { drained, type NodeSocket } from "../nodeObjects.ts"
import { toRequest } from "../parameters.ts"
import { payloadsOf, toJson } from "../payloads.ts"
import { type Closure, closure, internalError, makeControl } from "./control.ts"
import type { SocketClient } from "./options.ts"
import type { Command, Protocol } from "./protocols.ts"
import { Pulse } from "./pulse.ts"

/** The request that opened a socket. */
export interface Handshake extends Pick<Client, "url" | "headers" | "remoteAddress"> {
  /** The subprotocol that was agreed to, if any. */
  readonly protocol: Protocol | undefined
  /** The connection beneath the socket, if there is one to watch for backpressure and signs of life. */
  readonly connection: NodeSocket | undefined
}

const left = closure(1000, "")
const stopping = closure(1001, "The server is stopping.")
const broken = closure(1006, "")
const silent = closure(4408, "The client gave no sign of life (silenceTimeout).")
const tooLarge = (maxBytes: number): Closure =>
  closure(1009, `The message is larger than the limit of ${maxBytes} bytes (maxBodyBytes).`)

const close = (code: number, reason: string): Effect.Effect<never, Closure> => Effect.fail(closure(code, reason))

const encoder = new TextEncoder()

const isLarger = (data: string | Uint8Array, maxBytes: number): boolean =>
  data.length > maxBytes ||
  (typeof data === "string" && data.length * 3 > maxBytes && encoder.encode(data).length > maxBytes)

/** Whatever makes the server end a connection is a failure with the `Closure` to send. */
export class Connection {
  private readonly endpoint: Endpoint
  private readonly handshake: Handshake
  private readonly protocol: Protocol
  private readonly writer: Socket.Writer
  private readonly pulse: Pulse
  /** Holds the operations and the signals of `closeWhen`, which end before `onDisconnect`. */
  private readonly work = Scope.makeUnsafe("parallel")
  /** Holds what `services` and the hooks acquire. */
  private readonly resources = Scope.makeUnsafe()
  private readonly sending = Semaphore.makeUnsafe(1)
  private readonly accepted = Deferred.makeUnsafe<void>()
  private readonly askedToClose = Deferred.makeUnsafe<never, Closure>()
  private readonly operations = new Map<string, Fiber.Fiber<unknown>>()
  private session: { readonly client: SocketClient; readonly services: Context.Context<never> } | undefined = undefined
  private isClosing = false

  constructor(endpoint: Endpoint, handshake: Handshake, protocol: Protocol, writer: Socket.Writer) {
    this.endpoint = endpoint
    this.handshake = handshake
    this.protocol = protocol
    this.writer = writer
    this.pulse = new Pulse(handshake.connection)
  }

  run(reader: Socket.Reader): Effect.Effect<void> {
    const read = Effect.forever(
      Effect.flatMap(
        reader.pull,
        Effect.forEach((data: string | Uint8Array) => this.receive(data))
      )
    )
    const drain = this.endpoint.closing.await.pipe(
      Effect.andThen(() => {
        this.isClosing = true
        return Fiber.awaitAll([...this.operations.values()])
      }),
      Effect.andThen(Effect.fail(stopping))
    )
    return Effect.raceAllFirst([Deferred.await(this.askedToClose), read, this.keepAlive(), drain]).pipe(
      Effect.onError((cause) => this.finish(cause)),
      Effect.ignoreCause
    )
  }

  private keepAlive(): Effect.Effect<never, Closure> {
    const { options } = this.endpoint
    const { protocol, pulse } = this
    const heartbeat = Duration.fromInputUnsafe(options.heartbeat ?? defaultHeartbeat)
    const timeout = Duration.fromInputUnsafe(options.silenceTimeout ?? Duration.times(heartbeat, 5))
    const beat = Effect.delay(this.send(protocol.heartbeat), Duration.min(heartbeat, protocol.longestPause))
    // Without ping frames, a peer is judged only if it has had heartbeats to answer.
    const canTell = pulse.canPing || (protocol.isAnswered && Duration.isLessThan(heartbeat, timeout))
    const drop = Effect.andThen(canTell ? pulse.silence(heartbeat, timeout) : Effect.never, Effect.fail(silent))
    return Deferred.await(this.accepted).pipe(
      Effect.timeoutOrElse({
        duration: options.connectionInitTimeout ?? "5 seconds",
        orElse: () => close(CloseCode.ConnectionInitialisationTimeout, "Connection initialisation timeout")
      }),
      Effect.andThen(Effect.raceFirst(Effect.forever(beat), drop))
    )
  }

  /** The client is told first, so that a slow finalizer or hook cannot keep its socket open. */
  private finish(cause: Cause.Cause<Closure | Socket.SocketError>): Effect.Effect<void> {
    const how = this.closureOf(cause)
    const tell = how === broken ? Effect.void : this.writer.write(new Socket.CloseEvent(how.code, how.reason))
    return (Cause.hasDies(cause) ? Effect.logError("A WebSocket failed.", cause) : Effect.void).pipe(
      Effect.andThen(Effect.ignore(tell)),
      Effect.andThen(Effect.sync(() => how === silent && this.pulse.hangUp())),
      Effect.andThen(() => Scope.close(this.work, Exit.void)),
      Effect.ensuring(this.disconnected(how)),
      Effect.ensuring(Scope.close(this.resources, Exit.failCause(cause))),
      Effect.catchCause((failure) => Effect.logError("A WebSocket could not be released.", failure))
    )
  }

  private closureOf(cause: Cause.Cause<Closure | Socket.SocketError>): Closure {
    if (Cause.hasDies(cause)) return internalError
    const error = cause.reasons.find(Cause.isFailReason)?.error
    if (error === undefined) {
      const isStopping = this.isClosing || this.handshake.connection?.server?.listening === false
      return isStopping ? stopping : broken
    }
    if (!Socket.isSocketError(error)) return error
    const { reason } = error
    if (reason._tag === "SocketCloseError") return closure(reason.code, reason.closeReason ?? "")
    // `ws` refuses a large message by itself, and reports that as an error.
    const event = reason.cause as { readonly error?: { readonly code?: string } } | undefined
    const isTooLarge = event?.error?.code === "WS_ERR_UNSUPPORTED_MESSAGE_LENGTH"
    return isTooLarge ? tooLarge(this.endpoint.limits.maxBodyBytes) : broken
  }

  private disconnected(how: Closure): Effect.Effect<unknown> {
    const { session } = this
    const { onDisconnect } = this.endpoint.options
    if (session === undefined || onDisconnect === undefined) return Effect.void
    const accepted = Deferred.isDoneUnsafe(this.accepted)
    return Effect.suspend(() => onDisconnect(session.client, { ...how, accepted })).pipe(
      Effect.provideContext(session.services),
      Scope.provide(this.resources),
      Effect.catchCause((cause) => Effect.logError("onDisconnect failed.", cause))
    )
  }

  private receive(data: string | Uint8Array): Effect.Effect<void, Closure> {
    this.pulse.received()
    const { maxBodyBytes } = this.endpoint.limits
    if (isLarger(data, maxBodyBytes)) return Effect.fail(tooLarge(maxBodyBytes))
    let command: Command
    try {
      const text = typeof data === "string" ? data : new TextDecoder().decode(data)
      command = this.protocol.read(JSON.parse(text, reviverFor(text)))
    } catch (error) {
      return close(CloseCode.BadRequest, `Invalid message: ${(error as Error).message}`)
    }
    switch (command.type) {
      case "init":
        return this.accept(command.payload)
      case "start":
        return this.start(command.id, command.payload)
      case "stop":
        return Effect.succeed(this.stop(command.id))
      case "ping":
        return this.send('{"type":"pong"}')
      case "pong":
        return Effect.void
      case "leave":
        return Effect.fail(left)
    }
  }

  /** No other message is read meanwhile, so an operation that is sent early waits for the verdict. */
  private accept(connectionParams: Record<string, unknown>): Effect.Effect<void, Closure> {
    if (this.session !== undefined)
      return close(CloseCode.TooManyInitialisationRequests, "Too many initialisation requests")
    const { options } = this.endpoint
    const { url, headers, remoteAddress } = this.handshake
    const socket = makeControl(this.askedToClose, this.work)
    const client: SocketClient = { transport: "websocket", url, headers, remoteAddress, connectionParams, socket }
    const acknowledgement = Effect.gen({ self: this }, function* () {
      const services = yield* options.services?.(client) ?? Effect.succeed(Context.empty())
      this.session = { client, services }
      const payload = yield* Effect.provideContext(options.onConnect?.(client) ?? Effect.void, services)
      return JSON.stringify({ type: "connection_ack", payload: Predicate.isObject(payload) ? payload : undefined })
    })
    return Effect.matchCauseEffect(Scope.provide(acknowledgement, this.resources), {
      onSuccess: (text) =>
        Deferred.isDoneUnsafe(this.askedToClose)
          ? Deferred.await(this.askedToClose)
          : Effect.andThen(Deferred.succeed(this.accepted, undefined), this.send(text)),
      onFailure: (cause) => Effect.flatMap(responseTo(cause), (response) => this.refuse(response))
    })
  }

  private refuse(response: GraphQLResponse): Effect.Effect<never, Closure> {
    const errors = response.errors!
    const code = toReply(response).status === 500 ? CloseCode.InternalServerError : CloseCode.Forbidden
    const notice = this.protocol.refusal?.(errors)
    return Effect.andThen(notice === undefined ? Effect.void : this.send(notice), close(code, errors[0].message))
  }

  private start(id: string, payload: unknown): Effect.Effect<void, Closure> {
    if (this.session === undefined) return close(CloseCode.Unauthorized, "Unauthorized")
    if (this.protocol.replaces) this.stop(id)
    if (this.operations.has(id)) return close(CloseCode.SubscriberAlreadyExists, `Subscriber for ${id} already exists`)
    // The client sends it again when it has connected to another replica.
    if (this.isClosing) return Effect.void
    const { maxSocketOperations } = this.endpoint.limits
    if (this.operations.size >= maxSocketOperations) {
      const error = exceeded(
        "maxSocketOperations",
        `The socket has more than ${maxSocketOperations} operations running`
      )
      return this.sendFor(id, "error", this.protocol.error([error.toJSON()]))
    }
    const operation = this.operate(id, payload).pipe(
      Effect.scoped,
      Effect.catchCause((cause) => Effect.flatMap(responseTo(cause), (response) => this.end(id, response))),
      Effect.provideContext(this.session.services)
    )
    return Effect.map(Effect.forkIn(operation, this.work), (fiber) => void this.operations.set(id, fiber))
  }

  private stop(id: string): void {
    this.operations.get(id)?.interruptUnsafe()
    this.operations.delete(id)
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
        if (next.data !== undefined || "hasNext" in next) return this.sendFor(id, this.protocol.next, next)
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
      ? this.sendFor(id, "error", this.protocol.error(refusal.errors))
      : this.send(JSON.stringify({ id, type: "complete" }))
  }

  private sendFor(id: string, type: string, payload: object): Effect.Effect<void> {
    return Effect.flatMap(toJson(payload), (json) =>
      this.send(`{"id":${JSON.stringify(id)},"type":"${type}","payload":${json}}`)
    )
  }

  /** The reader notices a broken socket, so a failed write needs no answer. */
  private send(text: string): Effect.Effect<void> {
    return this.sending.withPermits(1)(
      drained(this.handshake.connection).pipe(
        Effect.andThen(Effect.ignore(this.writer.write(text))),
        Effect.map(() => this.pulse.sent(text.length))
      )
    )
  }
}
