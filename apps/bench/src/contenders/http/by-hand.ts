import type { Workload } from "../../harness/Row.ts"
import { listen } from "./listen.ts"

export const name = "by hand (floor)"

export const prepare = ({ byHand }: Workload): Promise<number> =>
  listen((request, response) =>
    request.resume().on("end", async () => {
      const body = JSON.stringify(await byHand())
      response
        .writeHead(200, { "content-type": "application/json", "content-length": Buffer.byteLength(body) })
        .end(body)
    })
  )
