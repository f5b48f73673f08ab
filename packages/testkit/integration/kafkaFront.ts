// The mock cluster has neither TLS nor SASL, so this front adds TLS and SASL/PLAIN to it.
import { Effect } from "effect"
import { execFileSync } from "node:child_process"
import { once } from "node:events"
import { mkdtempSync, readFileSync, rmSync } from "node:fs"
import { type AddressInfo, connect, type Socket } from "node:net"
import { tmpdir } from "node:os"
import { join } from "node:path"
import { createServer } from "node:tls"

const api = { metadata: 3, findCoordinator: 10, saslHandshake: 17, apiVersions: 18, saslAuthenticate: 36 }

const int16 = (...values: Array<number>) => Buffer.from(Int16Array.from(values).buffer).swap16()
const int32 = (value: number) => Buffer.from(Int32Array.of(value).buffer).swap32()
const string = (text: string) => Buffer.concat([int16(text.length), Buffer.from(text)])
const frame = (...parts: Array<Buffer>) => Buffer.concat([int32(Buffer.concat(parts).length), ...parts])

const onFrames = (socket: Socket, handle: (body: Buffer) => void) => {
  let rest = Buffer.alloc(0)
  socket.on("data", (chunk: Buffer) => {
    rest = Buffer.concat([rest, chunk])
    while (rest.length >= 4 && rest.length >= 4 + rest.readInt32BE()) {
      const end = 4 + rest.readInt32BE()
      handle(rest.subarray(4, end))
      rest = rest.subarray(end)
    }
  })
}

const selfSigned = () => {
  const folder = mkdtempSync(join(tmpdir(), "sycorax-tls-"))
  try {
    const request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout key -out cert -subj /CN=front"
    execFileSync("openssl", [...request.split(" "), "-addext", "subjectAltName=IP:127.0.0.1"], {
      cwd: folder,
      stdio: "pipe"
    })
    return { key: readFileSync(join(folder, "key"), "utf8"), cert: readFileSync(join(folder, "cert"), "utf8") }
  } finally {
    rmSync(folder, { recursive: true })
  }
}

/** Lets in a client that shows the front's own certificate, and logs in as `ariel` with the password `cowslip`. */
export const front = Effect.fnUntraced(function* (broker: string) {
  const identity = selfSigned()
  const brokerPort = Number(broker.split(":")[1])
  const clientIds = new Set<string>()
  const address = (port: number) => Buffer.concat([string("127.0.0.1"), int32(port)])
  const port = () => (server.address() as AddressInfo).port

  const server = createServer({ ...identity, ca: identity.cert, requestCert: true }, (client) => {
    const upstream = connect(brokerPort, "127.0.0.1")
    const asked = new Map<number, number>()
    let isKnown = false
    client.on("error", () => {}).on("close", () => upstream.destroy())
    upstream.on("error", () => {}).on("close", () => client.destroy())
    onFrames(client, (body) => {
      const [key, id, end] = [body.readInt16BE(), body.subarray(4, 8), 10 + body.readInt16BE(8)]
      clientIds.add(body.toString("utf8", 10, end))
      asked.set(id.readInt32BE(), key)
      if (key === api.saslHandshake) client.write(frame(id, int16(0), int32(1), string("PLAIN")))
      else if (key === api.saslAuthenticate) {
        isKnown = body.toString("utf8", end + 4).endsWith("\0ariel\0cowslip")
        client.write(frame(id, int16(isKnown ? 0 : 58), string(isKnown ? "" : "Wrong password."), int32(0)))
      } else if (isKnown || key === api.apiVersions) upstream.write(frame(body))
      else client.destroy()
    })
    onFrames(upstream, (body) => {
      const key = asked.get(body.readInt32BE())
      // The broker names its own address, by which a client would go round the front.
      const at = key === api.metadata || key === api.findCoordinator ? body.indexOf(address(brokerPort)) : -1
      if (at >= 0) address(port()).copy(body, at)
      if (key !== api.apiVersions || body.readInt16BE(4) !== 0) return client.write(frame(body))
      const sasl = int16(api.saslHandshake, 1, 1, api.saslAuthenticate, 0, 0)
      return client.write(frame(body.subarray(0, 6), int32(body.readInt32BE(6) + 2), sasl, body.subarray(10)))
    })
  })
  yield* Effect.acquireRelease(
    Effect.promise(() => once(server.listen(0, "127.0.0.1"), "listening")),
    () => Effect.sync(() => server.close())
  )
  return { brokers: [`127.0.0.1:${port()}`], ...identity, clientIds }
})
