import { createYoga } from "graphql-yoga"
import { makeSchema } from "../../workloads/schema.ts"
import { loaderResolvers, Loaders } from "../loaders.ts"
import { listen } from "./listen.ts"

export const name = "Yoga + DataLoader"

export const prepare = (): Promise<number> =>
  listen(
    createYoga({
      schema: makeSchema(loaderResolvers),
      context: () => new Loaders(),
      logging: false,
      cors: false,
      graphiql: false,
      multipart: false
    })
  )
