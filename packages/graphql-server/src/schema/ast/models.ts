/**
 * What a `Model.Class` keeps from clients. `Model.Sensitive` leaves no mark in the AST: only the class's `json` variant
 * tells, and Effect has no public way from a node to its class. This is the one file that reaches for it.
 */
import { Data, Schema, type SchemaAST } from "effect"

interface Descriptor {
  readonly isConstructed: (value: unknown) => boolean
}

const describerOf = (ast: SchemaAST.AST): unknown =>
  ast._tag === "Declaration" ? ast.annotations?.["~constructor"] : undefined

/** Whether the node was made by `Schema.Class` or one of its relatives. */
export const isClass = (ast: SchemaAST.AST): ast is SchemaAST.Declaration => describerOf(ast) !== undefined

/**
 * The node asks `value instanceof` its class, and the class inherits how to answer from `Data.Class`, which for the
 * length of that one call notes who was asked. Making an instance instead would run its author's constructor.
 */
const probe = (ast: SchemaAST.Declaration): unknown => {
  const describe = describerOf(ast) as (parameters: ReadonlyArray<SchemaAST.AST>) => Descriptor
  const asked: Array<unknown> = []
  const value = function (this: unknown): boolean {
    return asked.push(this) > 0
  }
  if (!Reflect.defineProperty(Data.Class, Symbol.hasInstance, { value, configurable: true })) return undefined
  try {
    describe(ast.typeParameters).isConstructed({})
  } finally {
    Reflect.deleteProperty(Data.Class, Symbol.hasInstance)
  }
  return asked[0]
}

let isChecked = false

const checkProbe = (): void => {
  class Sample extends Schema.Class<Sample>("Sample")({}) {}
  isChecked = isClass(Sample.ast) && probe(Sample.ast) === Sample
  if (isChecked) return
  throw new Error(
    "Sycorax cannot tell which keys of a Model are sensitive under this version of Effect. It is made for effect 4.2."
  )
}

const jsonVariants = new WeakMap<object, Schema.Struct.Fields | undefined>()

/** The keys of a Model that may be shown, with their Schemas. Undefined for a node that is no Model. */
export const jsonFieldsOf = (ast: SchemaAST.AST): Schema.Struct.Fields | undefined => {
  if (!isClass(ast)) return undefined
  const describer = describerOf(ast) as object
  if (!jsonVariants.has(describer)) {
    if (!isChecked) checkProbe()
    const { json } = (probe(ast) ?? {}) as { readonly json?: { readonly fields?: Schema.Struct.Fields } }
    jsonVariants.set(describer, Schema.isSchema(json) ? json.fields : undefined)
  }
  return jsonVariants.get(describer)
}
