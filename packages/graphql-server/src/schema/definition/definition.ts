/** What an Api is made of, with its types erased. */
import { Pipeable, type Schema } from "effect"
import type { DocumentNode, Source } from "graphql"
import { type Draft, emptyDraft } from "../draft/draft.ts"
import type { Faults } from "../draft/faults.ts"
import type { FieldDeclaration } from "../draft/meta.ts"
import type { ContextUse } from "./contextUse.ts"
import type { DirectiveDefinition, DirectiveUse } from "./directives.ts"
import type { ResolverContext } from "./Field.ts"

export type Root = "Query" | "Mutation" | "Subscription"

/** A resolver with its types erased. */
export type Resolver = (parent: unknown, args: unknown, context?: ResolverContext<unknown>) => unknown

/** A field as its author declared it. */
export interface FieldDefinition {
  readonly type: Schema.Constraint
  readonly args?: Schema.Struct.Fields | undefined
  readonly errors?: ReadonlyArray<Schema.Constraint> | undefined
  readonly errorUnion?: boolean | string | undefined
  readonly description?: string | undefined
  readonly deprecated?: string | undefined
  readonly directives?: ReadonlyArray<DirectiveUse> | undefined
  /** With `isJoint`, it is a `resolveAll`. */
  readonly resolve: Resolver
  readonly isJoint?: boolean | undefined
  readonly guard?: Resolver | undefined
  readonly contextUse: ContextUse
  readonly unlisted?: ReadonlyArray<FieldDeclaration> | undefined
}

/** Fields for a root type or for the type of a Schema. */
export interface Extension {
  readonly kind: "extension"
  readonly target: Root | Schema.Constraint
  /** Called when the schema is derived, so that modules which import each other have all been loaded. */
  readonly fields: () => Readonly<Record<string, FieldDefinition>>
  /** Whether the fields take the place of keys with the same names. */
  readonly overrides?: boolean | undefined
  readonly implements?: ReadonlyArray<Schema.Constraint> | undefined
  readonly directives?: ReadonlyArray<DirectiveUse> | undefined
}

/** What belongs in the schema although no field leads to it. */
export interface Declaration {
  readonly kind: "declaration"
  readonly types?: ReadonlyArray<Schema.Constraint> | undefined
  readonly inputTypes?: ReadonlyArray<Schema.Constraint> | undefined
  readonly definitions?: ReadonlyArray<DirectiveDefinition> | undefined
  readonly description?: string | undefined
  readonly directives?: ReadonlyArray<DirectiveUse> | undefined
}

/** A part that is built by itself, such as a transformed API, and is then merged with the rest by name. */
export interface Sealed {
  readonly kind: "sealed"
  readonly build: (faults: Faults) => Draft
}

export interface SdlPart {
  readonly kind: "sdl"
  readonly documents: ReadonlyArray<string | Source | DocumentNode>
  readonly resolvers: Readonly<Record<string, object>>
}

export type Part = Extension | Declaration | Sealed | SdlPart

/** A part that is nothing but a fault. */
export const faultyPart = (coordinate: string, message: string): Part => ({
  kind: "sealed",
  build: (faults) => (faults.add(coordinate, message), emptyDraft)
})

declare const Services: unique symbol

/** A GraphQL API, or a part of one, whose resolvers need the services `R`. */
export interface Api<out R = never> extends Pipeable.Pipeable {
  readonly [Services]: R
}

// An Api is its list of parts. `R` exists only for the type checker, and these two casts are its boundary.
export const makeApi = <R>(...parts: ReadonlyArray<Part>): Api<R> =>
  Object.assign(Object.create(Pipeable.Prototype), { parts }) as Api<R>
export const partsOf = (api: Api<unknown>): ReadonlyArray<Part> =>
  (api as unknown as { readonly parts: ReadonlyArray<Part> }).parts

/** The services that an Api needs. */
export type ServicesOfApi<A extends Api<unknown>> = A[typeof Services]
