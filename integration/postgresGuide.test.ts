// Runs the project that docs/guides/postgres.md makes of the tutorial's.
import { TestPostgres } from "@sycorax/testkit/fixtures"
import { Effect } from "effect"
import { expect, it } from "vitest"
import { expectAnswers, projects, testResults, writeProject } from "../test/pages.ts"

const folder = writeProject("postgres-guide", projects.postgres)

it("the guide's tests pass, and the tutorial's too", () => {
  expect(testResults(folder)).toEqual(["passed", "passed", "passed", "passed"])
})

it("the guide's server answers as shown", () =>
  TestPostgres.Database.use(({ url }) =>
    Effect.promise(() => expectAnswers(folder, "docs/guides/postgres.md", { DATABASE_URL: url }))
  ).pipe(Effect.provide(TestPostgres.layerDatabase), Effect.provide(TestPostgres.layer()), Effect.runPromise))
