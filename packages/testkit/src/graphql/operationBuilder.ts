/** Builds an operation as a tree of random walks from its root, so that leaving a walk out gives a smaller valid one. */
import * as G from "graphql"
import { Dice } from "./dice.ts"
import { valueToLiteral } from "./graphqlVersions.ts"
import { inputValue, type Scalars } from "./inputs.ts"

/** A field or a fragment. */
interface Selection {
  /** Its text up to the braces. */
  readonly head: string
  /** Undefined for a leaf. */
  readonly type: G.GraphQLCompositeType | undefined
  readonly isNamedFragment?: boolean
  /** By a key under which walks may share a selection. */
  readonly children: Map<string, Selection>
}

/** What an operation may hold. */
export interface Settings {
  readonly schema: G.GraphQLSchema
  readonly scalars: Scalars
  readonly skip: ReadonlySet<string>
}

type Field = G.GraphQLField<unknown, unknown>

/** The fields of a type that may be selected. */
export const fieldsOf = ({ skip }: Settings, type: G.GraphQLCompositeType): ReadonlyArray<Field> =>
  G.isUnionType(type)
    ? []
    : Object.values(type.getFields()).filter(
        (field) =>
          !skip.has(G.getNamedType(field.type).name) &&
          ![type, ...type.getInterfaces()].some(({ name }) => skip.has(`${name}.${field.name}`))
      )

const child = (parent: Selection, key: string, make: () => Omit<Selection, "children">): Selection => {
  if (!parent.children.has(key)) parent.children.set(key, { ...make(), children: new Map() })
  return parent.children.get(key)!
}

/** One operation in the making. */
export class OperationBuilder {
  readonly variables: Record<string, unknown> = {}
  private readonly definitions: Array<string> = []
  private readonly settings: Settings
  private readonly kind: G.OperationTypeNode
  private readonly root: Selection
  private aliases = 0

  constructor(settings: Settings, kind: G.OperationTypeNode) {
    this.settings = settings
    this.kind = kind
    this.root = { head: "", type: settings.schema.getRootType(kind)!, children: new Map() }
  }

  /** Adds one way from the root to a leaf, of at most `depth` fields before `__typename`. */
  walk(seed: number, depth: number): void {
    const dice = new Dice(String(seed))
    // A subscription has one root field.
    const [first] = this.kind === "subscription" ? this.root.children.values() : []
    let at = first ?? this.field(this.root, dice.pick(fieldsOf(this.settings, this.root.type!)), dice, false)
    for (let left = depth - 1; at.type !== undefined; left--) {
      const parent = this.narrow(at, at.type, dice)
      const all = fieldsOf(this.settings, parent.type!)
      const fields = left > 1 ? all : left === 1 ? all.filter(({ type }) => G.isLeafType(G.getNamedType(type))) : []
      at =
        fields.length === 0 || dice.chance(0.05)
          ? child(parent, "__typename", () => ({ head: "__typename", type: undefined }))
          : this.field(parent, dice.pick(fields), dice, parent !== at)
    }
  }

  /** The document. */
  print(): string {
    const fragments: Array<string> = []
    const text = ({ head, children, isNamedFragment }: Selection): string => {
      const body = children.size === 0 ? "" : `{ ${Array.from(children.values(), text).join(" ")} }`
      if (!isNamedFragment) return `${head} ${body}`
      return `...Part${fragments.push(`fragment Part${fragments.length + 1} ${head} ${body}`)}`
    }
    const definitions = this.definitions.length === 0 ? "" : `(${this.definitions.join(", ")})`
    const operation = `${this.kind} Generated${definitions} ${text(this.root)}`
    return G.print(G.parse([operation, ...fragments].join("\n")))
  }

  /** The selection itself, or a fragment in it. */
  private narrow(at: Selection, type: G.GraphQLCompositeType, dice: Dice): Selection {
    const { schema, skip } = this.settings
    const types = G.isAbstractType(type) ? schema.getPossibleTypes(type).filter(({ name }) => !skip.has(name)) : [type]
    if (types.length === 0 || !dice.chance(G.isUnionType(type) ? 1 : G.isInterfaceType(type) ? 0.5 : 0.15)) return at
    const on = dice.pick(types)
    const isNamedFragment = dice.chance(0.5)
    const head = `${isNamedFragment ? "" : "... "}on ${on.name}`
    return child(at, head, () => ({ head, type: on, isNamedFragment }))
  }

  private field(parent: Selection, field: Field, dice: Dice, inFragment: boolean): Selection {
    const args = field.args
      .filter(
        (arg) =>
          G.isRequiredArgument(arg) || (!this.settings.skip.has(G.getNamedType(arg.type).name) && dice.chance(0.5))
      )
      .map((arg) => `${arg.name}: ${this.argument(arg.type, dice)}`)
    const directive =
      dice.chance(0.1) && parent !== this.root
        ? ` @${dice.pick(["include", "skip"])}(if: ${this.variable("Boolean!", dice.chance(0.5))})`
        : ""
    const call = `${field.name}${args.length === 0 ? "" : `(${args.join(", ")})`}${directive}`
    const type = G.getNamedType(field.type)
    return child(parent, call, () => {
      // Fields with one response name must be mergeable, so any that might not be gets a name of its own.
      const mayClash = inFragment || [...parent.children.values()].some(({ head }) => nameOf(head) === field.name)
      return { head: mayClash ? `${this.alias()}: ${call}` : call, type: G.isCompositeType(type) ? type : undefined }
    })
  }

  private alias(): string {
    return `_alias${++this.aliases}`
  }

  private argument(type: G.GraphQLInputType, dice: Dice): string {
    const value = inputValue(type, dice, this.settings.scalars)
    const literal = dice.chance(0.3) ? valueToLiteral(value, type) : undefined
    return literal === undefined ? this.variable(String(type), value) : G.print(literal)
  }

  private variable(type: string, value: unknown): string {
    const name = `v${this.definitions.length + 1}`
    this.definitions.push(`$${name}: ${type}`)
    this.variables[name] = value
    return `$${name}`
  }
}

const nameOf = (head: string): string => head.split(/\W/, 1)[0]
