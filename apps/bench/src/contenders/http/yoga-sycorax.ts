import { useSycorax } from "@sycorax/graphql-server/envelop"
import { serveYoga } from "./yogaServer.ts"

export const name = "Yoga + DataLoader + useSycorax"

export const prepare = (): Promise<number> => serveYoga([useSycorax()])
