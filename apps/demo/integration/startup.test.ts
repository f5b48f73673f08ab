import { Spec } from "@sycorax/testkit"
import { TestPostgres, TestRedis } from "@sycorax/testkit/fixtures"
import { Effect } from "effect"
import { expect } from "vitest"
import { startService } from "../test/support/childProcess.ts"
import { newDatabaseFile } from "../test/support/files.ts"

const stopsAndComplains = <R>(setting: string, server: Effect.Effect<TestRedis.Server["Service"], never, R>) =>
  Spec.test(`with ${setting} the service stops cleanly, and says in one line when the store is down`, function* () {
    const store = yield* server
    const env = { DATABASE_FILE: newDatabaseFile(), [setting]: store.url }
    const service = startService(env)
    yield* Effect.promise(service.url)
    expect(yield* Effect.promise(() => service.stop("SIGTERM"))).toMatchObject({ code: 0, stderr: "" })

    yield* store.stop
    const { code, stderr } = yield* Effect.promise(() => startService(env).ended)

    expect(code).toBe(1)
    expect(stderr.trimEnd().split("\n")).toEqual([expect.stringMatching(new RegExp(`ECONNREFUSED.*${setting}`))])
  })

Spec.run(
  Spec.all(
    Spec.provide(stopsAndComplains("DATABASE_URL", TestPostgres.Server), TestPostgres.layer()),
    Spec.provide(stopsAndComplains("REDIS_URL", TestRedis.Server), TestRedis.layer())
  )
)
