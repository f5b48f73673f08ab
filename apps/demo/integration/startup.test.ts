import { expect, test } from "vitest"
import { startService } from "../test/support/childProcess.ts"
import { newDatabaseFile } from "../test/support/files.ts"
import { startPostgres, startRedis } from "./servers/stores.ts"

test.for([
  { setting: "DATABASE_URL", start: startPostgres },
  { setting: "REDIS_URL", start: startRedis }
])(
  "with $setting the service stops cleanly, and says in one line when the store is down",
  async ({ setting, start }) => {
    const store = await start()
    const env = { DATABASE_FILE: newDatabaseFile(), [setting]: store.url }
    const service = startService(env)
    await service.url()
    expect(await service.stop("SIGTERM")).toMatchObject({ code: 0, stderr: "" })

    await store.stop()
    const { code, stderr } = await startService(env).ended

    expect(code).toBe(1)
    expect(stderr.trimEnd().split("\n")).toEqual([expect.stringMatching(new RegExp(`ECONNREFUSED.*${setting}`))])
  }
)
