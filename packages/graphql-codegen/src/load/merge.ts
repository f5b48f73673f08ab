/** Folds extensions and repeated definitions into one definition for each name. Nodes keep their places in the files. */
import * as G from "graphql"
import { appSyncScalars, isBuiltInType, restatesBuiltIn } from "./builtIns.ts"

export interface Merged {
  readonly document: G.DocumentNode
  readonly errors: ReadonlyArray<G.GraphQLError>
  readonly warnings: ReadonlyArray<G.GraphQLError>
}

type TypePart = G.TypeDefinitionNode | G.TypeExtensionNode

interface Member {
  readonly name: G.NameNode
  readonly type?: G.TypeNode
  readonly arguments?: ReadonlyArray<G.InputValueDefinitionNode> | undefined
}

const memberKeys = ["interfaces", "fields", "values", "types"] as const

type Members = { readonly [Key in (typeof memberKeys)[number]]?: ReadonlyArray<Member> | undefined }

const definitionKind = (part: TypePart): string => part.kind.replace("Extension", "Definition")

const signature = (member: Member): string =>
  `${member.type && G.print(member.type)}(${(member.arguments ?? []).map((arg) => arg.name.value + signature(arg)).toSorted()})`

/** `scalars` are names that stand for scalars wherever the definitions use them without declaring them. */
export const merge = (definitions: ReadonlyArray<G.DefinitionNode>, scalars: ReadonlyArray<string>): Merged => {
  const errors: Array<G.GraphQLError> = []
  const warnings: Array<G.GraphQLError> = []
  const report = (list: Array<G.GraphQLError>, { name }: Member, message: string): void =>
    void list.push(new G.GraphQLError(message, { nodes: name }))

  const distinct = <A extends Member>(prefix: string, members: ReadonlyArray<A>, mayRepeat = false): Array<A> => {
    const seen = new Map<string, A>()
    for (const member of members) {
      const name = prefix + member.name.value
      const first = seen.get(name)
      if (!first) {
        seen.set(name, member.arguments ? { ...member, arguments: distinct(`${name}.`, member.arguments) } : member)
      } else if (signature(first) !== signature(member)) {
        report(errors, member, `"${name}" is defined again with another type or other arguments.`)
      } else if (!mayRepeat) report(warnings, member, `"${name}" is defined again. The first definition is used.`)
    }
    return [...seen.values()]
  }

  const mergeType = (name: string, found: ReadonlyArray<TypePart>): G.TypeDefinitionNode => {
    const parts: Array<TypePart & Members> = [
      ...found.filter(G.isTypeDefinitionNode),
      ...found.filter(G.isTypeExtensionNode)
    ]
    const [first, ...others] = parts
    for (const part of others) {
      if (definitionKind(part) !== definitionKind(first)) {
        report(errors, part, `"${name}" is already another kind of type.`)
      } else if (G.isTypeDefinitionNode(part)) {
        report(warnings, part, `The type "${name}" is defined again. The definitions are merged.`)
      }
    }
    if (G.isTypeExtensionNode(first)) {
      report(warnings, first, `The type "${name}" is extended but never defined. The extension defines it.`)
    }
    const members = memberKeys
      .filter((key) => parts.some((part) => part[key]))
      .map((key) => [
        key,
        distinct(
          `${name}.`,
          parts.flatMap((part) => part[key] ?? []),
          key === "interfaces" || key === "types"
        )
      ])
    const directives = parts.flatMap((part) => part.directives ?? [])
    // An extension has the shape of its definition but for the kind, and parts of another kind are errors.
    return { ...first, ...Object.fromEntries(members), kind: definitionKind(first), directives } as G.TypeDefinitionNode
  }

  const types = new Map<string, Array<TypePart>>()
  const directives: Array<G.DirectiveDefinitionNode> = []
  const rest: Array<G.DefinitionNode> = []
  for (const node of definitions) {
    if (restatesBuiltIn(node)) continue
    if (G.isTypeDefinitionNode(node) || G.isTypeExtensionNode(node)) {
      if (isBuiltInType(node.name.value))
        report(errors, node, `"${node.name.value}" is a built-in type. Rename this one.`)
      types.set(node.name.value, [...(types.get(node.name.value) ?? []), node])
    } else if (node.kind === G.Kind.DIRECTIVE_DEFINITION) directives.push(node)
    else if (!G.isExecutableDefinitionNode(node)) rest.push(node)
  }
  for (const node of rest.filter(({ kind }) => kind === G.Kind.SCHEMA_DEFINITION).slice(1)) {
    errors.push(new G.GraphQLError('There is already a schema definition. Write "extend schema".', { nodes: node }))
  }
  const document: G.DocumentNode = {
    kind: G.Kind.DOCUMENT,
    definitions: [
      ...rest,
      ...distinct("@", directives),
      ...Array.from(types, ([name, parts]) => mergeType(name, parts))
    ]
  }
  const provided = new Map<string, G.ScalarTypeDefinitionNode>()
  G.visit(document, {
    NamedType(node) {
      const name = node.name.value
      if (types.has(name) || isBuiltInType(name)) return
      if (scalars.includes(name) || appSyncScalars.includes(name)) {
        provided.set(name, { kind: G.Kind.SCALAR_TYPE_DEFINITION, name: node.name })
      } else report(errors, node, `Unknown type "${name}". Correct the name, or declare it, as in "scalar ${name}".`)
    }
  })
  return { document: { ...document, definitions: [...document.definitions, ...provided.values()] }, errors, warnings }
}
