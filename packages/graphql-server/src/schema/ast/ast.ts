/** Questions about a Schema's AST that inputs and outputs both ask. A node is the decoded side; its links lead to the wire. */
import { Schema, SchemaAST } from "effect"
import { represents } from "../definition/annotations.ts"
import { isClass } from "./models.ts"

type AST = SchemaAST.AST

/** A schema for a bare node. That it needs no services is the caller's claim. */
export const codecOf = (ast: AST): Schema.Codec<unknown, unknown> => Schema.make(ast)

/** A copy of the node with other parts. Effect has no public function for this. */
export const copyOf = (ast: AST, changes: object): AST =>
  Object.assign(Object.create(Object.getPrototypeOf(ast)), ast, changes)

export const withLinks = (ast: AST, links: ReadonlyArray<SchemaAST.Link>): AST =>
  copyOf(ast, { encoding: links.length > 0 ? links : undefined })

/** The node that the last link leads to, or the node itself. */
export const wireOf = (ast: AST): AST => (ast.encoding ? wireOf(ast.encoding.at(-1)!.to) : ast)

/** What a node may hold, with unions flattened, suspensions forced, and null and undefined set apart. */
export interface Alternatives {
  readonly members: ReadonlyArray<AST>
  /** The nodes that stand for all the members together, outermost first. They carry the name and description. */
  readonly wrappers: ReadonlyArray<AST>
  readonly acceptsNull: boolean
  readonly acceptsUndefined: boolean
}

/** Takes a node apart into its alternatives. A transformed node is one alternative, whatever it holds. */
export const alternativesOf = (ast: AST): Alternatives => {
  const none = { members: [], wrappers: [], acceptsNull: false, acceptsUndefined: false }
  if (ast.encoding) return { ...none, members: [ast], wrappers: [ast] }
  switch (ast._tag) {
    case "Null":
      return { ...none, acceptsNull: true }
    case "Undefined":
    case "Void":
      return { ...none, acceptsUndefined: true }
    case "Suspend":
    case "Union": {
      const parts = (ast._tag === "Union" ? ast.types : [ast.thunk()]).map(alternativesOf)
      const inhabited = parts.filter((part) => part.members.length > 0)
      return {
        members: [...new Set(parts.flatMap((part) => part.members))],
        wrappers: [ast, ...(inhabited.length === 1 ? inhabited[0].wrappers : [])],
        acceptsNull: parts.some((part) => part.acceptsNull),
        acceptsUndefined: parts.some((part) => part.acceptsUndefined)
      }
    }
    default:
      return { ...none, members: [ast], wrappers: [ast] }
  }
}

/** The alternatives of the decoded side, ignoring the node's own transformation. */
export const decodedAlternativesOf = (ast: AST): Alternatives => alternativesOf(ast.encoding ? withLinks(ast, []) : ast)

/** Whether the alternatives include null or undefined. */
export const isNullable = (alternatives: Alternatives): boolean =>
  alternatives.acceptsNull || alternatives.acceptsUndefined

const encodedKinds = (ast: AST): string =>
  alternativesOf(SchemaAST.toEncoded(ast))
    .members.map((member) => member._tag)
    .join()

/**
 * Separates a decoding default from the node that it was added to. A default sets no annotation: it is a last link
 * that makes the key optional and leaves the encoded type as it was.
 */
export const splitDefault = (ast: AST): { readonly node: AST; readonly defaultLink?: SchemaAST.Link } => {
  const links = ast.encoding ?? []
  const link = links.at(-1)
  if (link === undefined || SchemaAST.isOptional(ast) || !SchemaAST.isOptional(link.to)) return { node: ast }

  // `withDecodingDefaultType` puts the default first, and keeps the Schema it was given at the end of a second link.
  if (links.length === 2 && SchemaAST.isOptional(links[0].to)) {
    const given = link.to._tag === "Union" && link.to.types[1]?._tag === "Undefined" ? link.to.types[0] : link.to
    if (given._tag === ast._tag) {
      return SchemaAST.toType(given) === given ? { node: given, defaultLink: links[0] } : { node: given }
    }
  }

  const node = withLinks(ast, links.slice(0, -1))
  const isOptionOfKey = node.encoding === undefined && represents(node, "Option")
  return !isOptionOfKey && encodedKinds(node) === encodedKinds(link.to) ? { node, defaultLink: link } : { node: ast }
}

/** The struct of a class, or the node itself if it is a struct. */
export const structOf = (ast: AST): SchemaAST.Objects | undefined => {
  const struct = isClass(ast) ? ast.typeParameters[0] : ast
  return struct._tag === "Objects" && struct.indexSignatures.length === 0 ? struct : undefined
}

/** A key of a struct or class. */
export interface Property {
  /** The key in a decoded value. */
  readonly key: string
  /** The key on the wire, which `Schema.encodeKeys` may have changed. */
  readonly name: string
  readonly ast: AST
}

/** The wire keys of a struct or class, by position, unless a transformation does more than rename them. */
export const wireKeysOf = (ast: AST): ReadonlyArray<PropertyKey> | undefined => {
  const struct = structOf(ast)
  if (struct === undefined) return undefined
  const own = struct.propertySignatures
  const wire = wireOf(ast)
  if (wire._tag !== "Objects") return wire === ast ? own.map(({ name }) => name) : undefined
  const onlyRenames =
    wire.propertySignatures.length === own.length &&
    wire.propertySignatures.every(({ type }, i) => type === own[i].type || type === SchemaAST.toEncoded(own[i].type))
  if (!onlyRenames) return undefined
  // Keys that only changed places were not renamed.
  const names = wire.propertySignatures.map(({ name }) => name)
  return own.every(({ name }) => names.includes(name)) ? own.map(({ name }) => name) : names
}

/** The string keys of a struct or class. */
export const propertiesOf = (ast: AST): ReadonlyArray<Property> => {
  const wireKeys = wireKeysOf(ast)
  return (structOf(ast)?.propertySignatures ?? []).flatMap(({ name: key, type }, i) =>
    typeof key === "symbol" ? [] : [{ key: String(key), name: String(wireKeys?.[i] ?? key), ast: type }]
  )
}

/** The one value that a struct or class can have at `key`, if there is only one. */
export const literalAt = (ast: AST, key: string): SchemaAST.LiteralValue | undefined => {
  const type = structOf(ast)?.propertySignatures.find(({ name }) => name === key)?.type
  return type?._tag === "Literal" && !SchemaAST.isOptional(type) ? type.literal : undefined
}

/** The item of an array whose items all have one type. */
export const itemOf = (ast: AST): AST | undefined =>
  ast._tag === "Arrays" && ast.rest.length === 1 && ast.elements.every((element) => element === ast.rest[0])
    ? ast.rest[0]
    : undefined

/** What an Option holds. `OptionFromNullOr` and its kin keep the Schema they were given only on the encoded side. */
export const optionValue = (option: SchemaAST.Declaration): AST => {
  const [decoded] = option.typeParameters
  const encoded = option.encoding?.[0].to
  if (encoded === undefined) return decoded
  const kinds = (ast: AST): string => String(alternativesOf(SchemaAST.toType(ast)).members.map(({ _tag }) => _tag))
  return kinds(encoded) === kinds(decoded) ? encoded : decoded
}

export const isOption = (ast: AST): ast is SchemaAST.Declaration =>
  ast._tag === "Declaration" && represents(ast, "Option")

/** Far more nodes than any real Schema has. A suspension may make new ones for ever, but has repeated itself by then. */
const maxNodes = 100_000

/** A node and all that `next` leads to from it, the nearest first. */
export const reachedFrom = (ast: AST, next: (node: AST) => ReadonlyArray<AST>): ReadonlyArray<AST> => {
  const reached = new Set([ast])
  for (const node of reached) if (reached.size < maxNodes) for (const further of next(node)) reached.add(further)
  return [...reached]
}

/** The nodes that stand for one key's value: itself, its encodings, and what its Options, lists and nulls wrap. */
export const layersOf = (ast: AST): ReadonlyArray<AST> =>
  reachedFrom(ast, (node) => {
    const encodings = (node.encoding ?? []).map(({ to }) => to)
    if (node._tag === "Suspend") return [node.thunk(), ...encodings]
    if (isOption(node)) return [...node.typeParameters, ...encodings]
    const inhabited = node._tag === "Union" ? node.types.filter((type) => !isOnlyNullish(type)) : []
    const inner = inhabited.length === 1 ? inhabited[0] : itemOf(node)
    return inner === undefined ? encodings : [inner, ...encodings]
  })

const isOnlyNullish = (ast: AST): boolean => ast._tag !== "Suspend" && alternativesOf(ast).members.length === 0

/** The unions within a node and their members, which become one type with it. */
export const flattenedInto = (ast: AST): ReadonlyArray<AST> =>
  reachedFrom(ast, (node) => (node._tag === "Union" ? node.types : node._tag === "Suspend" ? [node.thunk()] : []))
