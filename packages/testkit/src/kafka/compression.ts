/** The codecs that kafkajs lacks. It brings gzip itself. */
import type * as KafkaJs from "kafkajs"
import { AsyncLocalStorage } from "node:async_hooks"
import * as Zlib from "node:zlib"

/** How a batch of records is compressed. */
export type Compression = "none" | "gzip" | "snappy" | "lz4" | "zstd"

/** The number that stands for each codec in a batch's attributes. */
export const codecIds: Readonly<Record<Compression, number>> = { none: 0, gzip: 1, snappy: 2, lz4: 3, zstd: 4 }

type Transform = (bytes: Buffer) => Promise<Buffer>

const wasm = () => import("@platformatic/wasm-utils")

/** The Java client frames snappy as the xerial library does: these bytes, two versions, then blocks with lengths. */
const xerialMagic = Buffer.from("\x82SNAPPY\0", "latin1")
const xerialHeaderLength = 16

const snappyBlocks = (bytes: Buffer): Array<Buffer> => {
  if (!bytes.subarray(0, xerialMagic.length).equals(xerialMagic)) return [bytes]
  const blocks: Array<Buffer> = []
  for (let start = xerialHeaderLength; start < bytes.length;) {
    const end = start + 4 + bytes.readUInt32BE(start)
    if (end > bytes.length) throw new Error("A block is cut short.")
    blocks.push(bytes.subarray(start + 4, end))
    start = end
  }
  return blocks
}

const zstd = (): typeof Zlib => {
  if ("zstdCompressSync" in Zlib) return Zlib
  throw new Error(`zstd needs Node 22.15 or later, but this is ${process.version}.`)
}

const codec = (name: Compression, compress: Transform, decompress: Transform) => ({
  id: codecIds[name],
  compress: ({ buffer }: { readonly buffer: Buffer }) => compress(buffer),
  decompress: (bytes: Buffer) =>
    decompress(bytes).catch((cause) => {
      throw new Error(`A batch could not be decompressed as ${name}`, { cause })
    })
})

const codecs = [
  codec(
    "snappy",
    async (bytes) => (await wasm()).snappyCompress(bytes),
    async (bytes) => Buffer.concat(snappyBlocks(bytes).map((await wasm()).snappyDecompress))
  ),
  codec(
    "lz4",
    async (bytes) => (await wasm()).lz4Compress(bytes),
    async (bytes) => (await wasm()).lz4Decompress(bytes)
  ),
  codec(
    "zstd",
    async (bytes) => zstd().zstdCompressSync(bytes),
    async (bytes) => zstd().zstdDecompressSync(bytes)
  )
]

const isFixture = new AsyncLocalStorage<boolean>()
const installed = new WeakSet<object>()

/**
 * Runs calls to kafkajs, and all the work that they start, with every codec. kafkajs has one table of codecs for the
 * process, so the entries answer the fixture alone: code under test that lacks a codec must fail as in production.
 */
export const withCodecs = <A>(library: Pick<typeof KafkaJs, "CompressionCodecs">, run: () => A): A => {
  const table: Record<number, () => unknown> = library.CompressionCodecs
  for (const codec of codecs) {
    const previous = table[codec.id]!
    if (installed.has(previous)) continue
    installed.add((table[codec.id] = () => (isFixture.getStore() ? codec : previous())))
  }
  return isFixture.run(true, run)
}

/** For a callback of kafkajs that wakes a test's fiber, which would otherwise count as the fixture's work. */
export const withoutCodecs = <A>(run: () => A): A => isFixture.run(false, run)
