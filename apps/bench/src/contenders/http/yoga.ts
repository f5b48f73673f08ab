import { serveYoga } from "./yogaServer.ts"

export const name = "Yoga + DataLoader"

export const prepare = (): Promise<number> => serveYoga([])
