import { getStitchedSchemaFromSupergraphSdl } from "@graphql-tools/federation"
import { createYoga } from "graphql-yoga"
import { listen } from "../http/listen.ts"

export const name = "Yoga + stitched supergraph"

export const prepare = (): Promise<number> => {
  const schema = getStitchedSchemaFromSupergraphSdl({
    supergraphSdl: process.env.SUPERGRAPH!,
    batch: true,
    httpExecutorOpts: { deduplicateInflightRequests: false }
  })
  return listen(createYoga({ schema, logging: false, cors: false, graphiql: false, multipart: false }))
}
