/** Changes to how tests run. An aspect on a suite applies to each of its tests, except where its name ends in `All`. */
export { all, ignore, only, perRun, perTest, tag, type TestAspect } from "./aspects/core.ts"
export { ifEnv, ifEnvSet, ifNodeVersion, ifPlatform } from "./aspects/conditions.ts"
export {
  eventually,
  failing,
  flaky,
  nonFlaky,
  parallel,
  repeat,
  retry,
  sequential,
  timed,
  timeout
} from "./aspects/controls.ts"
export { after, afterAll, around, aroundAll, before, beforeAll } from "./aspects/hooks.ts"
export {
  noFiberLeaks,
  samples,
  seed,
  sharedClock,
  shrinks,
  size,
  withLiveClock,
  withLiveConsole
} from "./aspects/services.ts"
