import {
  getNamedType,
  type GraphQLFieldConfig,
  type GraphQLNamedType,
  GraphQLSchema,
  specifiedDirectives
} from "graphql"
import { alternativesOf, structOf } from "../ast/ast.ts"
import { classOf } from "../ast/models.ts"
import { ownName } from "../ast/names.ts"
import { allOf } from "../definition/annotations.ts"
import { mistakeIn } from "../definition/attach.ts"
import type { Declaration, Extension, FieldDefinition, Resolver } from "../definition/definition.ts"
import { InvalidInput } from "../definition/InvalidInput.ts"
import type { Faults } from "../draft/faults.ts"
import { extensionsWith, metaOf } from "../draft/meta.ts"
import { entryPoint, jointEntryPoint } from "../resolve/entryPoint.ts"
import { failingWith, presenting } from "../resolve/resolvers.ts"
import { deriveArguments } from "./arguments.ts"
import { contentsOf, deriveErrors, exposing } from "./declaredErrors.ts"
import { deriveErrorUnion, type ErrorUnion } from "./errorUnion.ts"
import { InputTypes } from "./inputTypes.ts"
import { usesOfValue } from "./keys.ts"
import { kindOf, OutputTypes } from "./outputTypes.ts"
import { Registry } from "./registry.ts"
import { fieldSite, type Site } from "./sites.ts"

interface Derivation {
  readonly registry: Registry
  readonly inputs: InputTypes
  readonly outputs: OutputTypes
}

/** Derives a standard GraphQLSchema, which is not yet validated. Undefined if its faults rule one out. */
export const deriveSchema = (
  extensions: ReadonlyArray<Extension>,
  declarations: ReadonlyArray<Declaration>,
  faults: Faults
): GraphQLSchema | undefined => {
  const registry: Registry = new Registry(faults, () => inputs)
  const inputs = new InputTypes(registry)
  const outputs = new OutputTypes(registry)
  const derivation = { registry, outputs, inputs }

  const targets = extensions.map((extension) => targetName(derivation, extension))
  const declared = declarations.flatMap((declaration) => declare(derivation, declaration))
  const uses = declarations.flatMap(({ directives = [] }) => directives)
  const onSchema = registry.directives.place(uses, "SCHEMA", "schema")
  // A type's own keys come first, and the fields that extend it after them.
  registry.finish()
  extensions.forEach((extension, i) => targets[i] !== undefined && addFields(derivation, targets[i], extension))
  registry.finish()
  outputs.objects.interfaces.finish()
  registry.directives.finish()

  const [query, mutation, subscription] = ["Query", "Mutation", "Subscription"].map((root) =>
    extensions.some(({ target }) => target === root) ? outputs.objects.named(root) : undefined
  )
  if (registry.hasClash) return undefined
  return new GraphQLSchema({
    query,
    mutation,
    subscription,
    description: declarations.findLast(({ description }) => description !== undefined)?.description,
    types: [
      ...[query, mutation, subscription].filter((root) => root !== undefined),
      ...declared,
      ...outputs.objects.implementers()
    ],
    directives: [...specifiedDirectives, ...registry.directives.all],
    extensions: extensionsWith({ directives: onSchema })
  })
}

const declare = (
  { registry, inputs, outputs }: Derivation,
  { types = [], inputTypes = [], definitions = [] }: Declaration
): Array<GraphQLNamedType> => {
  const site = { coordinate: "Api.declare", name: "Unnamed" }
  for (const definition of definitions) registry.directives.define(definition)
  return [
    ...types.map(({ ast }) => outputs.derive(ast, site)),
    ...inputTypes.map(({ ast }) => inputs.derive(ast, site))
  ].map(({ type }) => getNamedType(type))
}

const targetName = ({ registry, outputs }: Derivation, extension: Extension): string | undefined => {
  const { target, fields } = extension
  if (typeof target === "string") {
    registry.claim(target, `Api.${target.toLowerCase()}`, "the root type")
    outputs.objects.addDirectives(target, "OBJECT", extension.directives)
    return outputs.objects.named(target).name
  }
  const { members, wrappers } = alternativesOf(target.ast)
  const kind = kindOf(wrappers)
  const name =
    kind === "interface" || (kind === undefined && members.length === 1 && structOf(members[0]))
      ? ownName(wrappers)
      : undefined
  if (name === undefined) {
    registry.fault(
      `Api.extend({ ${Object.keys(fields()).join(", ")} })`,
      'Only a class, a named struct or an interface can be extended. Name a struct with .annotate({ identifier: "..." }).'
    )
    return undefined
  }
  const site = { coordinate: `Api.extend(${name})`, name: "Unnamed" }
  const type = getNamedType(outputs.derive(target.ast, site).type)
  for (const implemented of extension.implements ?? []) outputs.objects.implement(type.name, implemented, site)
  outputs.objects.addDirectives(type.name, kind === "interface" ? "INTERFACE" : "OBJECT", extension.directives)
  return type.name
}

const addFields = (derivation: Derivation, typeName: string, extension: Extension): void => {
  const { registry, outputs } = derivation
  const fields = outputs.objects.fieldsOf(typeName)
  for (const [name, definition] of Object.entries(extension.fields())) {
    const site = fieldSite(typeName, name)
    if (!registry.checkName(name, site.coordinate)) continue
    const mistake = mistakeIn(definition)
    if (mistake !== undefined) {
      registry.fault(site.coordinate, mistake)
      continue
    }
    const existing = fields.get(name)
    if (existing !== undefined && !(extension.overrides && metaOf(existing).key !== undefined)) {
      registry.fault(site.coordinate, "This field is defined twice. Rename or remove one of them.")
    }
    fields.set(name, deriveField(derivation, definition, extension, site))
  }
}

const deriveField = (
  derivation: Derivation,
  definition: FieldDefinition,
  extension: Extension,
  site: Site
): GraphQLFieldConfig<unknown, unknown> => {
  const { registry, inputs, outputs } = derivation
  const isSubscription = extension.target === "Subscription"
  const { type, present } = outputs.derive(definition.type.ast, site)
  const errors = deriveErrors(registry, definition.errors ?? [], site)
  const reportsAll = errors.some(({ ast }) => classOf(ast) === InvalidInput)
  const { args = {}, decode } = definition.args ? deriveArguments(inputs, definition.args, site, reportsAll) : {}

  const isDeclared = (error: unknown): boolean => errors.some(({ is }) => is(error))
  let resolve: Resolver = definition.isJoint ? (result) => result : definition.resolve
  if (present && !isSubscription) resolve = presenting(resolve, present)
  if (errors.length > 0) resolve = failingWith(resolve, isDeclared)
  let field: ErrorUnion = { type, resolve }
  if (definition.errorUnion) {
    const name =
      definition.errorUnion === true ? `${site.name.replace(/^(?:Query|Mutation)/, "")}Result` : definition.errorUnion
    if (errors.length === 0 || isSubscription)
      registry.fault(
        site.coordinate,
        "errorUnion needs a query or mutation field with errors. List them, or remove it."
      )
    else if (registry.checkName(name, site.coordinate)) field = deriveErrorUnion(derivation, field, errors, name, site)
  }
  const { resolve: finish } = field
  const guard = definition.guard && failingWith(definition.guard, isDeclared)
  const entry = definition.isJoint
    ? jointEntryPoint(
        {
          coordinate: site.coordinate,
          resolveAll: errors.length > 0 ? failingWith(definition.resolve, isDeclared) : definition.resolve,
          finish: (result) => finish(result, undefined)
        },
        decode,
        definition.contextUse,
        guard
      )
    : entryPoint(finish, decode, definition.contextUse, guard)
  const uses = allOf([...(definition.directives ?? []), ...usesOfValue(definition.type.ast, type)])

  return {
    type: field.type,
    args,
    description: definition.description,
    deprecationReason: definition.deprecated,
    ...(isSubscription
      ? { subscribe: entry, resolve: (event) => (present ? present(event) : event) }
      : { resolve: entry }),
    extensions: extensionsWith({
      origin: extension,
      exposeError: errors.length > 0 ? exposing(errors) : undefined,
      inErrors: field.failureAsData ? undefined : contentsOf(errors),
      failureAsData: field.failureAsData,
      hasGuard: guard !== undefined,
      unlisted: definition.unlisted,
      directives: registry.directives.place(uses, "FIELD_DEFINITION", site.coordinate)
    })
  }
}
