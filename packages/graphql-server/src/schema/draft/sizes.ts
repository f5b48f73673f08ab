/** `@cost(multipliers:)` names arguments, which the library's own fields must say and a renaming must keep true. */
import { type ConstDirectiveNode, type ConstValueNode, Kind, type NameNode } from "graphql"
import type { DirectiveDraft } from "./draft.ts"
import { elementWith, type FieldDeclaration } from "./meta.ts"

const nameNode = (value: string): NameNode => ({ kind: Kind.NAME, value })

/** Declares that a field gives one item for each of a list argument's, without adding `@cost` to the schema. */
export const sizedBy = (argument: string): FieldDeclaration => {
  const value: ConstValueNode = { kind: Kind.LIST, values: [{ kind: Kind.STRING, value: argument }] }
  const use: ConstDirectiveNode = {
    kind: Kind.DIRECTIVE,
    name: nameNode("cost"),
    arguments: [{ kind: Kind.ARGUMENT, name: nameNode("multipliers"), value }]
  }
  return { field: elementWith([use]), parent: {} }
}

export const isCost = (use: ConstDirectiveNode): boolean => use.name.value === "cost"

/** The use of a directive, with the arguments that it names under their new names. */
export const renameMultipliers = (use: ConstDirectiveNode, nameOf: (old: string) => string): ConstDirectiveNode => {
  const rename = (node: ConstValueNode): ConstValueNode => {
    if (node.kind === Kind.LIST) return { ...node, values: node.values.map(rename) }
    return node.kind === Kind.STRING ? { ...node, value: nameOf(node.value) } : node
  }
  if (!isCost(use)) return use
  const args = use.arguments?.map((arg) =>
    arg.name.value === "multipliers" ? { ...arg, value: rename(arg.value) } : arg
  )
  return { ...use, arguments: args }
}

/** One definition that takes the uses of both Sycorax's `@cost` and demand control's, if these are those two. */
export const joinCosts = (a: DirectiveDraft, b: DirectiveDraft): DirectiveDraft | undefined => {
  const signature = ({ args }: DirectiveDraft): string =>
    Object.entries(args)
      .map(([name, { type }]) => `${name}: ${type}`)
      .toSorted()
      .join(", ")
  const ours = [a, b].find((directive) => signature(directive) === "multipliers: [String!], weight: Float")
  if (a.name !== "cost" || ours === undefined) return undefined
  if (![signature(ours), "weight: Int!"].includes(signature(ours === a ? b : a))) return undefined
  return { ...ours, locations: [...new Set([...a.locations, ...b.locations])] }
}
