/** Writes what a client has selected in the backend's names. Fragments stay fragments, so the text grows as the query does. */
import * as G from "graphql"
import { coercedVariables } from "../../internal/versions/execution.ts"
import type { AnyField } from "../../internal/versions/types.ts"
import type { Operation } from "../backend.ts"
import { aliasPrefix, type Rule, type Service } from "./notes.ts"

type Info = G.GraphQLResolveInfo
type Inputs = ReadonlyArray<G.GraphQLArgument | G.GraphQLInputField>

const inParentheses = (parts: ReadonlyArray<string>): string => (parts.length === 0 ? "" : `(${parts.join(", ")})`)

const inBraces = (parts: ReadonlyArray<string>): string => `{ ${[...new Set(parts)].join(" ")} }`

/** One operation for a backend, from fields of one request. */
export class Writer {
  /** The rules that were met and have no verdict yet. If there are any, the operation is written again. */
  readonly undecided: Set<Rule> = new Set()
  /** The keys under which the client's own fields come back. */
  readonly keys: Set<string> = new Set()
  hasNeeds = false
  readonly #service: Service
  readonly #info: Info
  readonly #verdicts: ReadonlyMap<Rule, boolean>
  /** Leaves the plain names free for the fields that local resolvers need. */
  readonly #aliasesAll: boolean
  readonly #declarations = new Map<string, string>()
  readonly #variables: Record<string, unknown> = {}
  readonly #fragments: Array<string> = []
  readonly #spreads = new Map<string, Array<string>>()
  readonly #typeNumbers = new Map<G.GraphQLNamedType, number>()

  constructor(service: Service, info: Info, verdicts: ReadonlyMap<Rule, boolean>, aliasesAll: boolean) {
    this.#service = service
    this.#info = info
    this.#verdicts = verdicts
    this.#aliasesAll = aliasesAll
  }

  operation(kind: string, fields: ReadonlyArray<string>): Operation {
    const operationName = this.#info.operation.name?.value
    const head = `${kind} ${operationName ?? ""}${inParentheses([...this.#declarations.values()])}`
    const query = [`${head} { ${fields.join(" ")} }`, ...this.#fragments].join("\n")
    return { query, variables: this.#variables, operationName }
  }

  /** What is selected beneath a field, in braces, or nothing for a leaf. If it is `shared`, it is written only once. */
  beneath({ fieldNodes, returnType }: Info, shared: boolean): string {
    const type = G.getNamedType(returnType)
    if (!G.isCompositeType(type)) return ""
    const selections = this.#selectionSet(
      fieldNodes.flatMap((node) => node.selectionSet!.selections),
      type
    )
    return shared ? ` { ...${this.#fragment(type, selections)} }` : ` ${selections}`
  }

  /** A field with its arguments and directives. `added` are more arguments, already written. */
  call(name: string, field: AnyField, node: G.FieldNode, added: ReadonlyArray<string> = []): string {
    const directives = (node.directives ?? []).map((use) => {
      const directive = this.#info.schema.getDirective(use.name.value)
      const note = this.#service.noteOn(directive)
      return note ? ` @${note.name}${inParentheses(this.#inputs(use.arguments, directive!.args))}` : ""
    })
    return `${name}${inParentheses([...added, ...this.#inputs(node.arguments, field.args)])}${directives.join("")}`
  }

  /** A variable of the gateway's own. */
  variable(type: string, value: unknown): string {
    const name = `_${this.#declarations.size}`
    this.#declarations.set(name, `$${name}: ${type}`)
    this.#variables[name] = value
    return `$${name}`
  }

  #nameOf(element: { readonly name: string; readonly extensions?: Readonly<Record<string, unknown>> }): string {
    return this.#service.noteOn(element)?.name ?? element.name
  }

  #selectionSet(selections: ReadonlyArray<G.SelectionNode>, type: G.GraphQLCompositeType): string {
    const written = this.#selections(selections, type)
    return inBraces(written.length === 0 || G.isAbstractType(type) ? [...written, "__typename"] : written)
  }

  #selections(selections: ReadonlyArray<G.SelectionNode>, type: G.GraphQLCompositeType): Array<string> {
    return selections.filter((node) => this.#isIncluded(node)).flatMap((node) => this.#selection(node, type))
  }

  #isIncluded(node: G.SelectionNode): boolean {
    if (!node.directives?.length) return true
    const condition = (directive: G.GraphQLDirective): unknown =>
      G.getDirectiveValues(directive, node, this.#info.variableValues)?.if
    return condition(G.GraphQLSkipDirective) !== true && condition(G.GraphQLIncludeDirective) !== false
  }

  #selection(node: G.SelectionNode, parent: G.GraphQLCompositeType): ReadonlyArray<string> {
    if (node.kind === G.Kind.FIELD) return G.isUnionType(parent) ? [] : this.#field(node, parent)
    const fragment = node.kind === G.Kind.INLINE_FRAGMENT ? node : this.#info.fragments[node.name.value]
    const { selections } = fragment.selectionSet
    return this.#typesOf(fragment.typeCondition, parent).flatMap((type) => {
      if (node.kind === G.Kind.FRAGMENT_SPREAD) return this.#spread(node.name.value, selections, type)
      const written = this.#selections(selections, type)
      return type === parent || written.length === 0 ? written : [`... on ${this.#nameOf(type)} ${inBraces(written)}`]
    })
  }

  /** A fragment that asks nothing of the backend is left out. */
  #spread(name: string, selections: ReadonlyArray<G.SelectionNode>, type: G.GraphQLCompositeType): Array<string> {
    const key = `${name} ${type.name}`
    if (!this.#spreads.has(key)) {
      const written = this.#selections(selections, type)
      this.#spreads.set(key, written.length === 0 ? [] : [`...${this.#fragment(type, inBraces(written))}`])
    }
    return this.#spreads.get(key)!
  }

  /** The backend's types that a fragment stands for. It knows no local interface or union, but may know the members. */
  #typesOf(condition: G.NamedTypeNode | undefined, parent: G.GraphQLCompositeType): Array<G.GraphQLCompositeType> {
    const { schema } = this.#info
    const type = condition === undefined ? parent : (schema.getType(condition.name.value) as G.GraphQLCompositeType)
    const types = G.isAbstractType(type) && !this.#service.noteOn(type) ? schema.getPossibleTypes(type) : [type]
    return types.filter((member) => this.#service.noteOn(member) && G.doTypesOverlap(schema, member, parent))
  }

  #fragment(type: G.GraphQLCompositeType, selectionSet: string): string {
    const name = `F${this.#fragments.length}`
    this.#fragments.push(`fragment ${name} on ${this.#nameOf(type)} ${selectionSet}`)
    return name
  }

  #field(node: G.FieldNode, parent: G.GraphQLObjectType | G.GraphQLInterfaceType): ReadonlyArray<string> {
    const field: AnyField | undefined = parent.getFields()[node.name.value]
    if (field === undefined) return []
    const note = this.#service.noteOn(field)
    if (note === undefined || note.isEntry) return this.#needs(parent)
    if (note.rule !== undefined && this.#refuses(note.rule)) return []
    const key = node.alias?.value ?? node.name.value
    const isPlain = key === note.name && !this.#aliasesAll && !key.startsWith("_")
    this.keys.add(isPlain ? key : aliasPrefix + key)
    const type = G.getNamedType(field.type)
    const beneath = G.isCompositeType(type) ? ` ${this.#selectionSet(node.selectionSet!.selections, type)}` : ""
    return [`${isPlain ? "" : `${aliasPrefix}${key}: `}${this.call(note.name, field, node)}${beneath}`]
  }

  #refuses(rule: Rule): boolean {
    if (!this.#verdicts.has(rule)) this.undecided.add(rule)
    return this.#verdicts.get(rule) === false
  }

  #needs(parent: G.GraphQLObjectType | G.GraphQLInterfaceType): ReadonlyArray<string> {
    return (G.isObjectType(parent) ? [parent] : this.#info.schema.getPossibleTypes(parent)).flatMap((type) => {
      const note = this.#service.noteOn(type)
      if (!note?.needs?.length) return []
      this.hasNeeds = true
      if (!this.#typeNumbers.has(type)) this.#typeNumbers.set(type, this.#typeNumbers.size)
      const fields = note.needs.map(({ name, text, rules }) => {
        const key = `${this.#typeNumbers.get(type)}_${name}`
        return rules.some((rule) => this.#refuses(rule)) ? `_refused${key}: __typename` : `_need${key}: ${text}`
      })
      return type === parent ? fields : [`... on ${note.name} { ${fields.join(" ")} }`]
    })
  }

  #inputs(nodes: ReadonlyArray<G.ArgumentNode | G.ObjectFieldNode> = [], inputs: Inputs): Array<string> {
    return nodes.map(({ name, value }) => {
      const input = inputs.find((input) => input.name === name.value)
      return `${input ? this.#nameOf(input) : name.value}: ${this.#literal(value, input && G.getNamedType(input.type))}`
    })
  }

  /** The type is undefined inside a scalar. */
  #literal(node: G.ValueNode, type: G.GraphQLNamedType | undefined): string {
    switch (node.kind) {
      case G.Kind.VARIABLE:
        return this.#clientVariable(node.name.value)
      case G.Kind.LIST:
        return `[${node.values.map((item) => this.#literal(item, type)).join(", ")}]`
      case G.Kind.OBJECT:
        return `{${this.#inputs(node.fields, G.isInputObjectType(type) ? Object.values(type.getFields()) : []).join(", ")}}`
      default:
        return G.print(node)
    }
  }

  #clientVariable(clientName: string): string {
    const name = clientName.startsWith("_") ? `_v${clientName}` : clientName
    if (!this.#declarations.has(name)) {
      const { schema, operation, variableValues } = this.#info
      const definition = operation.variableDefinitions!.find(({ variable }) => variable.name.value === clientName)!
      const type = G.typeFromAST(schema, definition.type) as G.GraphQLInputType
      const value = coercedVariables(variableValues)[clientName]
      // A default lets a nullable variable stand where a non-null one is wanted, and it has been applied by now.
      const isFilled = definition.defaultValue !== undefined && value !== null && !G.isNonNullType(type)
      this.#declarations.set(name, `$${name}: ${this.#typeText(type)}${isFilled ? "!" : ""}`)
      if (value !== undefined) this.#variables[name] = this.#external(value, type)
    }
    return `$${name}`
  }

  #typeText(type: G.GraphQLInputType): string {
    if (G.isNonNullType(type)) return `${this.#typeText(type.ofType)}!`
    return G.isListType(type) ? `[${this.#typeText(type.ofType)}]` : this.#nameOf(type)
  }

  /** A coerced value as JSON again. A scalar or an enum may be a local one of the same name, with values of its own. */
  #external(value: unknown, type: G.GraphQLInputType): unknown {
    if (value === null) return null
    if (G.isNonNullType(type)) return this.#external(value, type.ofType)
    if (G.isListType(type)) return (value as Array<unknown>).map((item) => this.#external(item, type.ofType))
    if (G.isLeafType(type)) return type.serialize(value)
    const fields = type.getFields()
    return Object.fromEntries(
      Object.entries(value as object).flatMap(([key, item]) =>
        item === undefined ? [] : [[this.#nameOf(fields[key]), this.#external(item, fields[key].type)]]
      )
    )
  }
}
