/** A load generator that does as little as it can, so that the server is what is measured. Loopback only. */
import { once } from "node:events"
import { connect, type Socket } from "node:net"
import type { Budget } from "./protocol.ts"

const connections = 16
const lastChunk = "\r\n0\r\n\r\n"

/** Sends the request again whenever a whole response has come, for as long as `more` says so. */
const keepAsking = (socket: Socket, request: Buffer, more: () => boolean): Promise<void> =>
  new Promise((resolve, reject) => {
    /** The bytes of this response that are still to come; infinite if it is chunked. */
    let left = 0
    let tail = ""
    socket.on("error", reject).on("end", () => reject(new Error("The server closed a connection.")))
    socket.on("data", (data: Buffer) => {
      if (left === 0) {
        const head = data.toString("latin1", 0, data.indexOf("\r\n\r\n") + 4)
        if (!head.startsWith("HTTP/1.1 200"))
          return reject(new Error(`The server answered: ${data.toString().slice(0, 300)}`))
        left = head.length + Number(/content-length: (\d+)/i.exec(head)?.[1] ?? Infinity)
      }
      left -= data.length
      if (left === Infinity) {
        tail = (tail + data.toString("latin1", Math.max(0, data.length - lastChunk.length))).slice(-lastChunk.length)
        if (tail === lastChunk) left = 0
      }
      if (left > 0) return
      if (more()) socket.write(request)
      else resolve()
    })
    socket.write(request)
  })

/** The mean time between responses, in milliseconds, with every connection kept busy and no pipelining. */
export const load = async (port: number, body: string, budget: Budget): Promise<number> => {
  const head = `POST /graphql HTTP/1.1\r\nhost: 127.0.0.1\r\ncontent-type: application/json\r\ncontent-length: ${Buffer.byteLength(body)}`
  const request = Buffer.from(`${head}\r\n\r\n${body}`)
  const sockets = Array.from({ length: connections }, () => connect({ host: "127.0.0.1", port, noDelay: true }))
  try {
    await Promise.all(sockets.map((socket) => once(socket, "connect")))
    const start = performance.now()
    let responses = 0
    const more = (): boolean => ++responses < budget.runs || performance.now() - start < budget.millis
    await Promise.all(sockets.map((socket) => keepAsking(socket, request, more)))
    return (performance.now() - start) / responses
  } finally {
    for (const socket of sockets) socket.destroy()
  }
}
