import { Effect } from "effect"
import { connect } from "node:net"

/** Whether something listens on the loopback port that ends a URL's host or a broker's address. */
export const isListening = (address: string): Effect.Effect<boolean> =>
  Effect.callback((resume) => {
    const socket = connect(Number(/:(\d+)(\/|$)/.exec(address)![1]), "127.0.0.1")
    const answer = (result: boolean) => {
      socket.destroy()
      resume(Effect.succeed(result))
    }
    socket.once("connect", () => answer(true)).once("error", () => answer(false))
  })

export const messageOf = <R>(effect: Effect.Effect<unknown, Error, R>): Effect.Effect<string, unknown, R> =>
  Effect.map(Effect.flip(effect), ({ message }) => message)
