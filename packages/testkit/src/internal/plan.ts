/** A spec made ready to run: every suite is built, and each test knows what it shares. */
import { Context, Effect, Exit, Scope, Semaphore } from "effect"
import { get, ignored } from "../TestAnnotation.ts"
import { within } from "./deadline.ts"
import { withLedger } from "./ledger.ts"
import type { Site } from "./site.ts"
import { type Concurrency, type Erased, type Node, type Shared, SharedServices, type Test } from "./tree.ts"

/** Long enough to start a database on a busy machine. */
const setUpLimit = "2 minutes"

/** One use of a shared node. It is acquired when a test first needs it, so one with no test to run costs nothing. */
export class Resource {
  readonly node: Shared
  /** The ids of the tests that are still to use it. */
  readonly users = new Set<symbol>()
  private readonly lock = Semaphore.makeUnsafe(1)
  private held:
    | { readonly scope: Scope.Closeable; readonly exit: Exit.Exit<Context.Context<never>, unknown> }
    | undefined = undefined

  constructor(node: Shared) {
    this.node = node
  }

  /** A failure is kept too, and fails every test that asks. */
  acquire(site: Site): Erased<Context.Context<never>> {
    return this.lock.withPermits(1)(
      Effect.gen({ self: this }, function* () {
        if (this.held === undefined) {
          const scope = Scope.makeUnsafe()
          const acquire = within(Scope.provide(this.node.acquire, scope), setUpLimit, site, "Setting up the suite")
          this.held = {
            scope,
            exit: yield* Effect.onInterrupt(Effect.exit(acquire), () => Scope.close(scope, Exit.void))
          }
        }
        return yield* this.held.exit
      })
    )
  }

  /** Lets the next test that asks try again, if the last attempt failed. */
  forgetFailure(site: Site): Effect.Effect<void> {
    return Effect.suspend(() => (this.held && Exit.isFailure(this.held.exit) ? this.release(site) : Effect.void))
  }

  release(site: Site): Effect.Effect<void> {
    return Effect.suspend(() => {
      const scope = this.held?.scope
      this.held = undefined
      return scope
        ? within(withLedger(Scope.close(scope, Exit.void)), setUpLimit, site, "Releasing the suite")
        : Effect.void
    })
  }
}

/** Runs an effect with the services of these resources, which are acquired from the outermost. */
export const using = <A>(resources: ReadonlyArray<Resource>, site: Site, effect: Erased<A>): Erased<A> =>
  resources.reduceRight<Erased<A>>(
    (inner, resource) =>
      Effect.flatMap(resource.acquire(site), (services) =>
        Effect.updateService(inner, SharedServices, (shared) => new Map(shared).set(resource.node.key, services))
      ),
    effect
  )

export interface PlannedTest extends Test {
  readonly id: symbol
  readonly path: ReadonlyArray<string>
  readonly resources: ReadonlyArray<Resource>
  readonly isIgnored: boolean
  /** Present if the test may run beside others. */
  readonly slots: Semaphore.Semaphore | undefined
}

export interface PlannedSuite {
  readonly kind: "suite"
  readonly label: string
  readonly site: Site | undefined
  readonly children: ReadonlyArray<Planned>
}

export type Planned = PlannedTest | PlannedSuite

const testsOf = (plan: ReadonlyArray<Planned>): ReadonlyArray<PlannedTest> =>
  plan.flatMap((node) => (node.kind === "test" ? [node] : testsOf(node.children)))

export const isConcurrent = (node: Planned): boolean => testsOf([node]).every(({ slots }) => slots !== undefined)

/** What the spec has acquired is released with the scope at the latest. A suite that fails to build is a failing test. */
export const plan = (root: Node, scope: Scope.Scope): Effect.Effect<ReadonlyArray<Planned>, never, unknown> => {
  const semaphores = new Map<Concurrency, Semaphore.Semaphore>()
  const slotsOf = (concurrency: Concurrency | undefined): Semaphore.Semaphore | undefined => {
    if (concurrency === undefined || concurrency.limit === 1) return undefined
    if (!semaphores.has(concurrency))
      semaphores.set(concurrency, Semaphore.makeUnsafe(Math.min(concurrency.limit, 2 ** 30)))
    return semaphores.get(concurrency)
  }
  const visit = Effect.fnUntraced(function* (
    node: Node,
    path: ReadonlyArray<string>,
    resources: ReadonlyArray<Resource>
  ): Effect.fn.Return<ReadonlyArray<Planned>, never, unknown> {
    switch (node.kind) {
      case "test": {
        const isIgnored = get(node.annotations, ignored)
        const id = Symbol()
        if (!isIgnored) for (const resource of resources) resource.users.add(id)
        return [{ ...node, id, path: [...path, node.label], resources, isIgnored, slots: slotsOf(node.concurrency) }]
      }
      case "suite": {
        const { label, site } = node
        const inner = label === undefined ? path : [...path, label]
        const children = (yield* Effect.forEach(node.children, (child) => visit(child, inner, resources))).flat()
        return label === undefined || children.length === 0 ? children : [{ kind: "suite", label, site, children }]
      }
      case "shared": {
        const resource = new Resource(node)
        yield* Scope.addFinalizer(scope, resource.release({}))
        return yield* visit(node.child, path, [...resources, resource])
      }
      case "unbuilt": {
        const { site } = node
        // What the Effect acquires goes in a resource of its own, which its tests then hold.
        const own = new Resource({ kind: "shared", key: Symbol(), acquire: Effect.map(node.build, carry), child: node })
        yield* Scope.addFinalizer(scope, own.release(site))
        const built = yield* Effect.exit(using(resources, site, own.acquire(site)))
        if (Exit.isSuccess(built)) return yield* visit(carried(built.value), path, [...resources, own])
        const label = "building the suite"
        return yield* visit({ kind: "test", label, site, body: built, controls: [], annotations: new Map() }, path, [])
      }
    }
  })
  return visit(root, [], [])
}

const Built = Context.Service<Node>("@sycorax/testkit/Built")
const carry = (node: Node): Context.Context<never> => Context.make(Built, node)
const carried = (context: Context.Context<never>): Node => Context.getUnsafe(context, Built)

/** If some tests are marked with `only`, ignores the others. vitest does this itself, for a whole file. */
export const focus = (roots: ReadonlyArray<Planned>): ReadonlyArray<Planned> => {
  const narrow = (node: Planned): Planned => {
    if (node.kind === "suite") return { ...node, children: node.children.map(narrow) }
    if (node.isOnly) return node
    for (const resource of node.resources) resource.users.delete(node.id)
    return { ...node, isIgnored: true }
  }
  return testsOf(roots).some(({ isOnly, isIgnored }) => isOnly && !isIgnored) ? roots.map(narrow) : roots
}
