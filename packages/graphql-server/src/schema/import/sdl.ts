/** Types from SDL documents, which may extend each other and the types that are already there. */
import type { SdlPart } from "../definition/definition.ts"
import * as G from "graphql"
import { specifiedSDLRules, validateSDL } from "../../internal/versions/privateParts.ts"
import { defaultRoots, type Draft, fromDraft, operations, toDraft } from "../draft/draft.ts"
import type { Faults } from "../draft/faults.ts"
import { joinCosts } from "../draft/sizes.ts"
import { checkDefaults } from "./sdlDefaults.ts"
import { providedFor, withoutBuiltIns } from "./sdlImplied.ts"
import { attachResolvers } from "./sdlResolvers.ts"

/** The uses of directives are checked once the whole schema is known, since another part may define them. */
const rules = specifiedSDLRules.filter((rule) => !/KnownDirectives|PerLocation|OnDirectives/.test(rule.name))

const report = (faults: Faults, error: G.GraphQLError): void => {
  const at = error.nodes?.at(-1)?.loc
  const { line, column } = error.locations?.at(-1) ?? {}
  faults.add(line === undefined ? "SDL" : `${(at?.source ?? error.source)!.name}:${line}:${column}`, error.message)
}

const definitionsOf = (parts: ReadonlyArray<SdlPart>, faults: Faults): Array<G.DefinitionNode> =>
  parts
    .flatMap(({ documents }) => documents)
    .flatMap((document, i) => {
      if (typeof document !== "string" && "definitions" in document) return document.definitions
      try {
        return G.parse(typeof document === "string" ? new G.Source(document, `SDL document ${i + 1}`) : document)
          .definitions
      } catch (error) {
        if (!(error instanceof G.GraphQLError)) throw error
        report(faults, error)
        return []
      }
    })

/**
 * Each document may speak of a root as if it were the only one to, so the first mention of a root defines it and the
 * rest extend it. In a subgraph the same goes for a type that is only ever extended.
 */
const reconcile = (
  definitions: ReadonlyArray<G.DefinitionNode>,
  base: Draft,
  adoptsExtensions: boolean
): Array<G.DefinitionNode> => {
  const declaredRoots = definitions
    .flatMap((node) => ("operationTypes" in node ? (node.operationTypes ?? []) : []))
    .map(({ type }) => type.name.value)
  const roots = new Set([...Object.values(defaultRoots), ...Object.values(base.roots), ...declaredRoots])
  const defined = new Set([
    ...base.types.keys(),
    ...definitions.filter(G.isTypeDefinitionNode).map(({ name }) => name.value)
  ])
  const seen = new Set(base.types.keys())
  return definitions.map((node) => {
    if (node.kind === G.Kind.OBJECT_TYPE_DEFINITION && roots.has(node.name.value)) {
      const isFirst = !seen.has(node.name.value)
      seen.add(node.name.value)
      return isFirst ? node : { ...node, kind: G.Kind.OBJECT_TYPE_EXTENSION }
    }
    if (
      !G.isTypeExtensionNode(node) ||
      defined.has(node.name.value) ||
      !(adoptsExtensions || roots.has(node.name.value))
    )
      return node
    defined.add(node.name.value)
    return {
      ...node,
      kind: node.kind.replace("Extension", "Definition"),
      wasExtension: true
    } as unknown as G.DefinitionNode
  })
}

export const addSdl = (
  base: Draft,
  parts: ReadonlyArray<SdlPart>,
  faults: Faults,
  adoptsExtensions: boolean
): Draft | undefined => {
  const before = faults.all.length
  const given = reconcile(withoutBuiltIns(definitionsOf(parts, faults)), base, adoptsExtensions)
  if (faults.all.length > before) return undefined
  const all = [...given, ...providedFor(given, base, parts)]
  const document: G.DocumentNode = { kind: G.Kind.DOCUMENT, definitions: all }
  // Sycorax's `@cost` and that of demand control share a name, and are joined below.
  const definesCost = all.some((node) => node.kind === G.Kind.DIRECTIVE_DEFINITION && node.name.value === "cost")
  const otherCost = definesCost ? base.directives.get("cost") : undefined
  const directives = new Map([...base.directives].filter(([, directive]) => directive !== otherCost))
  const schema = fromDraft({ ...base, directives, roots: {}, uses: [], description: undefined })
  const errors = validateSDL(document, schema, rules)
  for (const error of errors) report(faults, error)
  for (const node of all.filter(G.isExecutableDefinitionNode))
    report(faults, new G.GraphQLError("A schema holds no operations or fragments. Remove this one.", { nodes: node }))
  if (errors.length > 0) return undefined

  let extended: Draft
  try {
    extended = toDraft(G.extendSchema(schema, document, { assumeValidSDL: true }))
  } catch (error) {
    if (!(error instanceof G.GraphQLError)) throw error
    report(faults, error)
    return undefined
  }
  if (otherCost !== undefined) {
    const joined = joinCosts(otherCost, extended.directives.get("cost")!)
    if (joined === undefined)
      faults.add("@cost", "The API already has a directive of this name. Remove this definition.")
    else extended = { ...extended, directives: new Map(extended.directives).set("cost", joined) }
  }
  const hasDefinition = all.some((node) => node.kind === G.Kind.SCHEMA_DEFINITION)
  const roots = { ...extended.roots }
  for (const operation of operations) {
    const implied =
      !hasDefinition && extended.types.get(defaultRoots[operation])?.kind === "object"
        ? defaultRoots[operation]
        : undefined
    const [name, ...rivals] = new Set(
      [base.roots[operation], roots[operation] ?? implied].filter((name) => name !== undefined)
    )
    if (name !== undefined) roots[operation] = name
    if (rivals.length > 0)
      faults.add(rivals[0], `The ${operation} root is already "${name}". Use that name, or rename it with Api.rename.`)
  }
  const draft = {
    ...base,
    ...extended,
    roots,
    description: base.description ?? extended.description,
    uses: [...base.uses, ...extended.uses],
    // graphql 16 drops these when it extends a schema.
    extensions: base.extensions,
    assumeValid: base.assumeValid
  }
  const resolved = parts.reduce<Draft>((current, { resolvers }) => attachResolvers(current, resolvers, faults), draft)
  checkDefaults(resolved, document, faults)
  return resolved
}
