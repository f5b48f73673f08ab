import { fastify, mercurius } from "@sycorax/bench-peers/mercurius"
import { sdl } from "../../workloads/schema.ts"
import { Loaders } from "../loaders.ts"
import { resolverMap } from "../resolverMap.ts"

export const name = "Mercurius + JIT + DataLoader"

// DataLoader, because Mercurius's own loaders tell keys apart by serialising each parent.
export const prepare = async (): Promise<number> => {
  const app = fastify().register(mercurius, {
    schema: sdl,
    resolvers: resolverMap,
    jit: 1,
    context: () => new Loaders()
  })
  return Number(new URL(await app.listen({ host: "127.0.0.1", port: 0 })).port)
}
