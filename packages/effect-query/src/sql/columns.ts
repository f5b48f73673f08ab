/** What a row's Schema says of each column, and how values cross between the two. */
import * as Exit from "effect/Exit"
import * as Formatter from "effect/Formatter"
import * as Option from "effect/Option"
import * as Schema from "effect/Schema"
import * as SchemaAST from "effect/SchemaAST"
import * as SchemaParser from "effect/SchemaParser"

/** A value that can stand in a key. */
export type Stored = string | number | bigint | boolean | Date | Uint8Array

/** One column, with the field that it fills. */
export interface Column {
  readonly field: string
  /** Before the client's transform of names. */
  readonly name: string
  readonly schema: Schema.Constraint
  readonly isNullable: boolean
  /** Whether NULL is read as a key that is absent, since the field is optional and does not take null. */
  readonly omitsNull: boolean
  /** Whether its values are integers, which every store can compare with any integer of 64 bits. */
  readonly isWhole: boolean
  /** Whether it may hold JSON, in whose keys the client may transform names. */
  readonly mayHoldJson: boolean
  /** Turns what a driver gives into what the Schema takes, where only the store's choice of type is in the way. */
  readonly adapt: (value: unknown) => unknown
}

const alternativesOf = (ast: SchemaAST.AST): ReadonlyArray<SchemaAST.AST> =>
  ast._tag === "Union"
    ? ast.types.flatMap(alternativesOf)
    : ast._tag === "Suspend"
      ? alternativesOf(ast.thunk())
      : [ast]

const kindsOf = (ast: SchemaAST.AST): ReadonlyArray<string> => {
  switch (ast._tag) {
    case "Literal":
      return [typeof ast.literal]
    case "Enum":
      return ast.enums.map(([, value]) => typeof value)
    case "TemplateLiteral":
      return ["string"]
    case "Any":
    case "Unknown":
      return ["null", "string", "number", "bigint", "boolean", "declaration"]
    default:
      return [ast._tag.toLowerCase()]
  }
}

const isRepresented = (annotations: Schema.Annotations.Annotations | undefined, ...names: Array<string>): boolean =>
  names.some((name) => (annotations?.representation as { id?: string } | undefined)?.id === `effect/schema/${name}`)

const isWhole = (ast: SchemaAST.AST): boolean =>
  ast._tag === "BigInt" ||
  (ast._tag === "Number" && (ast.checks ?? []).some(({ annotations }) => isRepresented(annotations, "isInt")))

const mayHoldJson = (ast: SchemaAST.AST): boolean =>
  ast._tag === "Declaration"
    ? !isRepresented(ast.annotations, "Date", "Uint8Array")
    : ["Objects", "Arrays", "ObjectKeyword", "Any", "Unknown"].includes(ast._tag)

const adapterFor = (kinds: ReadonlySet<string>): Column["adapt"] => {
  const [text, number, bigint, boolean] = ["string", "number", "bigint", "boolean"].map((kind) => kinds.has(kind))
  const date = kinds.has("declaration")
  return (value) => {
    switch (typeof value) {
      case "bigint":
        if (number && Number.isSafeInteger(Number(value))) return Number(value)
        if (bigint) return value
        return boolean && (value === 0n || value === 1n) ? value === 1n : text ? String(value) : value
      case "number":
        return !number && bigint && Number.isSafeInteger(value) ? BigInt(value) : value
      case "boolean":
        return !boolean && number ? Number(value) : value
      case "object":
        return !date && text && value instanceof Date ? (value.toJSON() ?? value) : value
      default:
        return value
    }
  }
}

export const columnOf = (field: string, name: string, schema: Schema.Constraint): Column => {
  const encoded = SchemaAST.toEncoded(schema.ast)
  const alternatives = alternativesOf(encoded)
  const kinds = new Set(alternatives.flatMap(kindsOf))
  const omitsNull = !kinds.has("null") && (SchemaAST.isOptional(encoded) || kinds.has("undefined"))
  return {
    field,
    name,
    schema,
    isNullable: omitsNull || kinds.has("null"),
    omitsNull,
    isWhole: alternatives.every((ast) => isWhole(ast) || ast._tag === "Null" || ast._tag === "Undefined"),
    mayHoldJson: alternatives.some(mayHoldJson),
    adapt: adapterFor(kinds)
  }
}

const isStored = (value: unknown): value is Stored =>
  ["string", "number", "bigint", "boolean"].includes(typeof value) ||
  value instanceof Date ||
  value instanceof Uint8Array

const heldByOption = ({ schema }: Column): SchemaAST.AST | undefined => {
  const type = SchemaAST.toType(schema.ast)
  return type._tag === "Declaration" && isRepresented(type.annotations, "Option") ? type.typeParameters[0] : undefined
}

/** The Schema of a key in this column. That of an Option field is what the Option holds. */
export const keySchemaOf = (column: Column): Schema.Top =>
  Schema.make(heldByOption(column) ?? SchemaAST.toType(column.schema.ast))

/**
 * Gives what the store is asked for, or null for a key that no row can have: null itself, or one that fails a check of
 * its field. Throws for a key of another type.
 */
export const keyEncoder = (column: Column): ((key: unknown) => Stored | null) => {
  const encode = SchemaParser.encodeUnknownExit(Schema.make<Schema.Codec<unknown>>(column.schema.ast))
  const isOption = heldByOption(column) !== undefined
  return (key) => {
    if (key === null || key === undefined) return null
    const value = isOption && !Option.isOption(key) ? Option.some(key) : key
    const exit = encode(value)
    if (Exit.isFailure(exit) && Exit.isSuccess(encode(value, { disableChecks: true }))) return null
    if (Exit.isSuccess(exit) && (exit.value === null || isStored(exit.value))) return exit.value
    throw new TypeError(`${Formatter.format(key)} cannot be a key in the column "${column.name}".`)
  }
}
