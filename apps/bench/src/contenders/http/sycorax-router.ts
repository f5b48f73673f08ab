import { Api, Server } from "@sycorax/graphql-server"
import { api } from "../api.ts"
import { serveRoutes } from "./effectServer.ts"

export const name = "Sycorax router"

export const prepare = (): Promise<number> => serveRoutes(Server.layer(Api.interpreter(api)))
