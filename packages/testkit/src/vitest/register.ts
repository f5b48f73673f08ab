/** Hands a spec to vitest, test by test. */
import { Effect, Exit, Fiber, References, Scope } from "effect"
import { pathToFileURL } from "node:url"
import { afterAll, describe, type RunnerTask, type RunnerTestCase, TestRunner } from "vitest"
import { isConcurrent, plan, type Planned, type PlannedTest } from "../internal/plan.ts"
import { inRealTime, onRealScheduler, runInRealTime } from "../internal/realTime.ts"
import type { Site } from "../internal/site.ts"
import type { Node } from "../internal/tree.ts"
import * as TestAnnotation from "../TestAnnotation.ts"
import { dissolve, onWorkerEnd, settings } from "./internals.ts"
import { closed, testFunction } from "./runTest.ts"

declare module "vitest" {
  interface TaskMeta {
    tags?: ReadonlyArray<string>
  }
}

/** vitest notes the line of `Spec.run`. For `file:line` and editors, a task needs the line where it was written. */
const locate = (task: RunnerTask | undefined, site: Site | undefined): void => {
  if (task === undefined || !settings().includeTaskLocation) return
  const names = [task.file.filepath, pathToFileURL(task.file.filepath).href]
  const frame = site?.stack
    ?.replaceAll("\\", "/")
    .split("\n")
    .find((line) => names.some((name) => line.includes(name)))
  const [, line, column] = /:(\d+):(\d+)\)?$/.exec(frame ?? "") ?? []
  if (line !== undefined) task.location = { line: Number(line), column: Number(column) }
}

/** The tests of one spec, with vitest's task for each. */
class Registry {
  private readonly unsorted = new Map<PlannedTest, RunnerTestCase>()

  add(nodes: ReadonlyArray<Planned>): void {
    for (const node of nodes) {
      if (node.kind === "test") this.addTest(node)
      else {
        const { suite } = describe(node.label, { concurrent: isConcurrent(node) }, () => this.add(node.children))
        locate(suite, node.site)
      }
    }
  }

  private addTest(test: PlannedTest): void {
    const suite = TestRunner.getCurrentSuite()
    const { tags: definitions = [], strictTags = true, testTimeout = 5000 } = settings()
    const tags = TestAnnotation.get(test.annotations, TestAnnotation.tags)
    const declared = definitions.filter(({ name }) => tags.includes(name))
    const limit = declared.findLast(({ timeout }) => timeout !== undefined)?.timeout ?? suite.options?.timeout
    const run = testFunction(test, (limit ?? testTimeout) || Infinity)
    const task = suite.task(test.label, {
      concurrent: isConcurrent(test),
      ...(test.isIgnored ? { skip: true } : test.isOnly && { only: true }),
      // The testkit keeps the time itself: only it can leave out the wait for a shared layer, and tell that a test is
      // stuck on its clock.
      timeout: 0,
      tags: strictTags ? declared.map(({ name }) => name) : [...tags],
      meta: { tags },
      handler: (context) => {
        this.dismissSkipped()
        return run(context)
      }
    })
    locate(task, test.site)
    this.unsorted.set(test, task)
  }

  /** By the first test's turn vitest has applied its filters. No resource waits for a test that they left out. */
  private dismissSkipped(): void {
    for (const [test, { mode }] of this.unsorted) {
      if (mode === "skip") for (const resource of test.resources) resource.users.delete(test.id)
    }
    this.unsorted.clear()
  }
}

export const register = (root: Node): void => {
  const scope = Scope.makeUnsafe()
  const releaseRest = (): Promise<void> => runInRealTime(Scope.close(scope, Exit.void))
  afterAll(releaseRest, 0)
  onWorkerEnd(releaseRest)
  const registry = new Registry()
  // Without yielding, so that a spec with nothing to wait for is registered at once, however large it is.
  const planning = closed(plan(root, scope)).pipe(
    Effect.provideService(References.PreventSchedulerYield, true),
    inRealTime,
    onRealScheduler,
    Effect.runFork
  )
  const exit = planning.pollUnsafe()
  if (exit !== undefined) return registry.add(Effect.runSync(exit))
  // vitest waits for tests only inside a `describe`.
  dissolve(
    TestRunner.getCurrentSuite(),
    describe("", async () => registry.add(await runInRealTime(Fiber.join(planning))))
  )
}
