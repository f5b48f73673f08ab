/** Who implements what, and all that follows from it once every type is known. */
import type { SchemaAST } from "effect"
import { getNullableType, type GraphQLFieldConfig } from "graphql"
import { discriminate, type ResolveType } from "../ast/unions.ts"
import { metaOf } from "../draft/meta.ts"
import type { Registry } from "./registry.ts"

/** The fields of an object type, by name. */
export type Fields = Map<string, GraphQLFieldConfig<unknown, unknown>>

export class Interfaces {
  readonly #registry: Registry
  readonly #fieldsOf: (name: string) => Fields
  readonly #declared = new Map<string, Set<string>>()
  /** Every interface, and whether its fields are those that its members have in common. */
  readonly #isOfUnion = new Map<string, boolean>()
  readonly #objects = new Map<string, SchemaAST.AST>()
  readonly #resolvers = new Map<string, ResolveType | undefined>()
  readonly #known = new Map<string, ResolveType>()

  constructor(registry: Registry, fieldsOf: (name: string) => Fields) {
    this.#registry = registry
    this.#fieldsOf = fieldsOf
  }

  addObject(name: string, ast: SchemaAST.AST): void {
    if (!this.#objects.has(name)) this.#objects.set(name, ast)
  }

  addInterface(name: string, isOfUnion: boolean, known: ResolveType | undefined): void {
    if (known !== undefined) this.#known.set(name, known)
    this.#isOfUnion.set(name, isOfUnion)
  }

  implement(type: string, name: string): void {
    this.#declared.set(type, (this.#declared.get(type) ?? new Set()).add(name))
  }

  /** With those that they implement in turn, which GraphQL wants spelt out. The nearest come first. */
  of(type: string): ReadonlyArray<string> {
    const found = new Set(this.#declared.get(type))
    for (const name of found) for (const further of this.#declared.get(name) ?? []) found.add(further)
    return [...found]
  }

  resolveType(name: string, value: unknown): string | undefined {
    return this.#known.get(name)?.(value) ?? this.#resolvers.get(name)?.(value)
  }

  /** Gives the interface of a union the keys that all its members have, with the same type but for nullability. */
  #addCommonKeys(): void {
    for (const [name, isOfUnion] of this.#isOfUnion) {
      if (!isOfUnion) continue
      const members = this.#implementers(name).map(this.#fieldsOf)
      const shared = [...this.#fieldsOf(name)]
      this.#fieldsOf(name).clear()
      for (const [fieldName, { type, extensions }] of members[0] ?? []) {
        const keys = members
          .map((fields) => fields.get(fieldName))
          .map((field) => (field && metaOf(field).key !== undefined ? field : undefined))
        const types = keys.map((field) => field?.type)
        if (!types.every((other) => other && String(getNullableType(other)) === String(getNullableType(type)))) continue
        const common = types.every((other) => String(other) === String(type)) ? type : getNullableType(type)
        this.#fieldsOf(name).set(fieldName, {
          type: common,
          extensions: { sycorax: { key: metaOf({ extensions }).key } }
        })
      }
      for (const [fieldName, field] of shared) this.#fieldsOf(name).set(fieldName, field)
    }
  }

  finish(): void {
    this.#addCommonKeys()
    const shared = new Map(
      Array.from(this.#isOfUnion.keys(), (name) => [
        name,
        [...this.#fieldsOf(name)].filter(([, field]) => metaOf(field).origin)
      ])
    )
    for (const type of this.#declared.keys()) this.#inherit(type, shared)
    for (const name of this.#isOfUnion.keys()) {
      const members = this.#implementers(name)
      this.#describe(name, members)
      const resolve = discriminate(
        members.map((member) => this.#objects.get(member)!),
        members
      )
      this.#resolvers.set(name, resolve)
      if (resolve === undefined && !this.#known.has(name)) {
        this.#registry.fault(
          name,
          `The types that implement "${name}" cannot be told apart. Make them classes, or give each a _tag.`
        )
      }
    }
  }

  #implementers(name: string): Array<string> {
    return [...this.#objects.keys()].filter((object) => this.of(object).includes(name))
  }

  /** A type gets each shared resolver that it lacks, from the most specific interface that has one. */
  #inherit(type: string, shared: ReadonlyMap<string, Array<[string, NonNullable<ReturnType<Fields["get"]>>]>>): void {
    const fields = this.#fieldsOf(type)
    const from = new Map<string, string>()
    for (const name of this.of(type)) {
      for (const [fieldName, field] of shared.get(name) ?? []) {
        const rival = from.get(fieldName)
        if (rival === undefined ? !fields.has(fieldName) : this.of(name).includes(rival)) {
          fields.set(fieldName, field)
          from.set(fieldName, name)
        } else if (rival === undefined && metaOf(field).hasGuard && !metaOf(fields.get(fieldName)!).hasGuard) {
          this.#registry.fault(
            `${type}.${fieldName}`,
            `This takes the place of the field of "${name}", whose guard would be lost. Give it a guard, or remove it.`
          )
        } else if (rival !== undefined && !this.of(rival).includes(name)) {
          this.#registry.fault(
            `${type}.${fieldName}`,
            `Both "${rival}" and "${name}" have a resolver for this field. Give "${type}" its own.`
          )
        }
      }
    }
  }

  #describe(name: string, members: ReadonlyArray<string>): void {
    const fields = this.#fieldsOf(name)
    for (const [fieldName, field] of fields) {
      const theirs = new Set(members.map((member) => this.#fieldsOf(member).get(fieldName)?.description))
      if (field.description === undefined && theirs.size === 1)
        fields.set(fieldName, { ...field, description: [...theirs][0] })
    }
  }
}
