import { createYoga, type Plugin } from "graphql-yoga"
import { makeSchema } from "../../workloads/schema.ts"
import { loaderResolvers, Loaders } from "../loaders.ts"
import { listen } from "./listen.ts"

/** Serves the DataLoader schema under Yoga, and gives the port. */
export const serveYoga = (plugins: Array<Plugin>): Promise<number> =>
  listen(
    createYoga({
      schema: makeSchema(loaderResolvers),
      context: () => new Loaders(),
      plugins,
      logging: false,
      cors: false,
      graphiql: false,
      multipart: false
    })
  )
