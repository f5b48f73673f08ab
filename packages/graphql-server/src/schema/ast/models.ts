/**
 * What only a class can tell: which class it extends, and what a `Model.Class` keeps from clients, since
 * `Model.Sensitive` leaves no mark in the AST. Effect has no public way from a node to its class. This is the one file that reaches for it.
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
 * The node asks `value instanceof` its class, and the class inherits how to answer from `Data.Class` or `Data.Error`, which for the
 * length of that one call notes who was asked. Making an instance instead would run its author's constructor.
 */
const probe = (ast: SchemaAST.Declaration): unknown => {
  const describe = describerOf(ast) as (parameters: ReadonlyArray<SchemaAST.AST>) => Descriptor
  const asked: Array<unknown> = []
  const value = function (this: unknown): boolean {
    return asked.push(this) > 0
  }
  const bases = [Data.Class, Data.Error]
  for (const base of bases) Reflect.defineProperty(base, Symbol.hasInstance, { value, configurable: true })
  try {
    describe(ast.typeParameters).isConstructed({})
  } finally {
    for (const base of bases) Reflect.deleteProperty(base, Symbol.hasInstance)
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

interface Class {
  readonly prototype: object
  readonly json?: { readonly fields?: Schema.Struct.Fields }
}

const classes = new WeakMap<object, Class | undefined>()

export const classOf = (ast: SchemaAST.AST): Class | undefined => {
  if (!isClass(ast)) return undefined
  const describer = describerOf(ast) as object
  if (!classes.has(describer)) {
    if (!isChecked) checkProbe()
    classes.set(describer, probe(ast) as Class | undefined)
  }
  return classes.get(describer)
}

/** The keys of a Model that may be shown, with their Schemas. Undefined for a node that is no Model. */
export const jsonFieldsOf = (ast: SchemaAST.AST): Schema.Struct.Fields | undefined => {
  const json = classOf(ast)?.json
  return Schema.isSchema(json) ? json.fields : undefined
}

export interface Variant {
  readonly model: string
  readonly name: "json" | "jsonCreate" | "jsonUpdate" | "select" | "insert" | "update"
}

/** Which variant of which Model a struct is. Effect says so only in an annotation such as "Book.jsonCreate". */
export const variantOf = (ast: SchemaAST.AST): Variant | undefined => {
  const id = ast._tag === "Objects" ? ast.annotations?.id : undefined
  const match = typeof id === "string" ? /^(.+)\.(json|jsonCreate|jsonUpdate|select|insert|update)$/.exec(id) : null
  return match === null ? undefined : { model: match[1], name: match[2] as Variant["name"] }
}

/** A variant for the database may hold sensitive keys, and nothing in it says which. */
export const isForDatabase = (ast: SchemaAST.AST): boolean => variantOf(ast)?.name.startsWith("json") === false
