import { Exit } from "effect"
import { type DocumentNode, GraphQLError, type GraphQLSchema, parse, validate } from "graphql"
import { withoutRereading } from "../internal/locations.ts"
import { withoutSuggestion } from "../internal/versions/execution.ts"
import { allRules } from "./allRules.ts"
import { DocumentCache } from "./documentCache.ts"
import { namingLimits } from "./inputErrors.ts"
import { type AllLimits, checkDocument, exceeded, nestedTooDeeply } from "./limits.ts"
import { type Refusal, withCode } from "./refusal.ts"

export interface DocumentOptions {
  readonly limits: AllLimits
  readonly cacheSize: number
  readonly hideSuggestions: boolean
}

/** Parses and validates, each at most once for a text that stays in the cache. Wrappers run outside this. */
export class Documents {
  readonly #schema: GraphQLSchema
  readonly #options: DocumentOptions
  readonly #cache: DocumentCache
  readonly #valid = new WeakSet<DocumentNode>()

  constructor(schema: GraphQLSchema, options: DocumentOptions) {
    this.#schema = schema
    this.#options = options
    this.#cache = new DocumentCache(options.cacheSize)
  }

  parse(text: string): Exit.Exit<DocumentNode, Refusal> {
    const cached = this.#cache.get(text)
    if (cached !== undefined) return Exit.succeed(cached)
    const { limits } = this.#options
    try {
      const document = parse(text, { maxTokens: limits.maxTokens })
      checkDocument(document, limits)
      this.#cache.add(text, document)
      return Exit.succeed(document)
    } catch (error) {
      // graphql-js recurses as deep as the document nests.
      if (error instanceof RangeError) return Exit.fail(nestedTooDeeply("The query", limits))
      if (!(error instanceof GraphQLError)) return Exit.die(error)
      return error.message.endsWith("tokens. Parsing aborted.")
        ? Exit.fail(exceeded("maxTokens", `The query has more than ${limits.maxTokens} tokens`))
        : Exit.fail(withCode("GRAPHQL_PARSE_FAILED", [error]))
    }
  }

  validate(document: DocumentNode): Exit.Exit<void, Refusal> {
    if (this.#valid.has(document)) return Exit.void
    const { limits, hideSuggestions } = this.#options
    const errors = withoutRereading(document.loc?.source, () =>
      validate(this.#schema, document, [allRules], { hideSuggestions, maxErrors: limits.maxValidationErrors })
    ).map((error) => namingLimits(hideSuggestions ? withoutSuggestion(error) : error, limits))
    if (errors.length > 0) return Exit.fail(withCode("GRAPHQL_VALIDATION_FAILED", errors))
    this.#valid.add(document)
    return Exit.void
  }
}
