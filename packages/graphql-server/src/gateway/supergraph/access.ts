/** `@authenticated`, `@requiresScopes` and `@policy`, as rules of the fields that they cover. */
import { Effect } from "effect"
import * as G from "graphql"
import { argumentsOf } from "../../internal/directiveUses.ts"
import { allElements, type SchemaElement } from "../../internal/elements.ts"
import type { Faults } from "../../schema/draft/faults.ts"
import { directivesOn } from "../../schema/draft/meta.ts"
import type { Rule } from "../front/notes.ts"
import type { Authorize } from "../options.ts"
import type { Specs } from "./specs.ts"

type Request = Parameters<Rule>[0]
type Verdict = ReturnType<Rule>

const hookOf: ReadonlyMap<string | undefined, keyof Authorize> = new Map([
  ["authenticated", "authenticated"],
  ["requiresScopes", "scopes"],
  ["policy", "policy"]
])

/** Asks in turn until one gives the `decisive` verdict, which is then that of them all. */
const until = <A>(decisive: boolean, items: ReadonlyArray<A>, ask: (item: A) => Verdict): Verdict =>
  items.reduceRight<Verdict>(
    (rest, item) =>
      Effect.flatMap(
        Effect.suspend(() => ask(item)),
        (verdict) => ((verdict === true) === decisive ? Effect.succeed(decisive) : rest)
      ),
    Effect.succeed(!decisive)
  )

/** `schema` is the whole supergraph, since a directive on an interface that is not served covers its fields all the same. */
export const rulesOf = (
  schema: G.GraphQLSchema,
  { standardName }: Specs,
  hooks: Authorize<unknown>,
  faults: Faults
): ((type: string, field: string) => Rule | undefined) => {
  const usesOn = (element: SchemaElement | undefined): ReadonlyArray<G.ConstDirectiveNode> =>
    directivesOn(element ?? {}).filter(({ name }) => hookOf.has(standardName(name.value)))

  for (const { coordinate, element } of allElements(schema)) {
    for (const { name } of usesOn(element)) {
      const hook = hookOf.get(standardName(name.value))!
      if (hooks[hook] === undefined)
        faults.add(
          coordinate,
          `Nothing enforces @${name.value}. Give Gateway.fromSupergraph the hook authorize.${hook}.`
        )
    }
  }

  const asked = new WeakMap<Request, Map<string, Effect.Effect<unknown, unknown, unknown>>>()
  const once = <A>(request: Request, question: string, ask: () => Effect.Effect<A, unknown, unknown>) => {
    const known = asked.get(request) ?? asked.set(request, new Map()).get(request)!
    if (!known.has(question)) known.set(question, Effect.runSync(Effect.cached(Effect.suspend(ask))))
    return known.get(question) as Effect.Effect<A, unknown, unknown>
  }

  /** Scopes and policies are lists of lists: all of any one list must hold. */
  const satisfies = (request: Request, use: G.ConstDirectiveNode): Verdict => {
    const hook = hookOf.get(standardName(use.name.value))
    if (hook === "authenticated") return once(request, hook, () => hooks.authenticated!)
    const holds = (name: string): Verdict =>
      hook === "policy"
        ? once(request, `policy ${name}`, () => hooks.policy!(name))
        : Effect.map(
            once(request, "scopes", () => hooks.scopes!),
            (scopes) => Array.isArray(scopes) && scopes.includes(name)
          )
    const { scopes, policies } = argumentsOf(use)
    return until(true, [scopes ?? policies].flat(), (all) => until(false, [all].flat().map(String), holds))
  }

  const rules = new Map<string, Rule>()
  return (typeName, name) => {
    const type = schema.getType(typeName) as G.GraphQLObjectType | G.GraphQLInterfaceType
    const owners = [type, ...type.getInterfaces()]
    const result = G.getNamedType(type.getFields()[name].type)
    const uses = [...owners.map((owner) => owner.getFields()[name]), ...owners, result].flatMap(usesOn)
    if (uses.length === 0) return undefined
    const id = uses.map((use) => G.print(use)).join(" ")
    if (!rules.has(id))
      rules.set(id, (request) => once(request, id, () => until(false, uses, (use) => satisfies(request, use))))
    return rules.get(id)
  }
}
