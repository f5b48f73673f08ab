/** Federation's directives. Routers know their definitions, so a subgraph's SDL imports them instead. */
import { Schema } from "effect"
import * as Directive from "../Directive.ts"
import * as Scalar from "../Scalar.ts"
import type { DirectiveDefinition } from "../schema/definition/directives.ts"

type Locations = Directive.Options<unknown>["locations"]

/** Tells federation's directives from an API's own with the same names. */
export const mark = "Defined by Apollo Federation."

/** Each directive by name, with the minor version of Federation 2 that brought it. */
export const specified = new Map<string, { readonly definition: DirectiveDefinition; readonly since: number }>()

const define = <Args extends Schema.Struct.Fields = {}>(
  name: string,
  since: number,
  options: Directive.Options<Args>,
  localName: string = name
): Directive.Directive<Schema.Struct.Type<Args>> => {
  const directive = Directive.make(localName, { ...options, description: mark })
  specified.set(name, { definition: directive.definition, since })
  return directive
}

const guardable: Locations = ["FIELD_DEFINITION", "OBJECT", "INTERFACE", "SCALAR", "ENUM"]
const anywhere: Locations = [
  ...guardable,
  "UNION",
  "ARGUMENT_DEFINITION",
  "ENUM_VALUE",
  "INPUT_OBJECT",
  "INPUT_FIELD_DEFINITION"
]
const fields = { fields: Schema.String }
const alternatives = Schema.Array(Schema.Array(Schema.String))

type Of<Args = {}> = Directive.Directive<Args>
type FieldSet = { readonly fields: string }
type Alternatives = ReadonlyArray<ReadonlyArray<string>>

/** `Federation.entity` adds this by itself. Use it with `resolvable: false` for an entity that is only referred to. */
export const key: Of<FieldSet & { readonly resolvable?: boolean | undefined }> = define("key", 0, {
  locations: ["OBJECT", "INTERFACE"],
  args: { ...fields, resolvable: Schema.optional(Schema.Boolean) },
  repeatable: true
})

/** The field is another subgraph's, and is here for `requires`, `provides` or a key. */
export const external: Of = define("external", 0, { locations: ["FIELD_DEFINITION", "OBJECT"] })

/** The router adds these external fields to the entity's representation. */
export const requires: Of<FieldSet> = define("requires", 0, { locations: ["FIELD_DEFINITION"], args: fields })

/** Beneath this field, this subgraph can resolve these external fields. */
export const provides: Of<FieldSet> = define("provides", 0, { locations: ["FIELD_DEFINITION"], args: fields })

/** Other subgraphs may resolve this too. */
export const shareable: Of = define("shareable", 0, { locations: ["FIELD_DEFINITION", "OBJECT"], repeatable: true })

/** Clients of the router do not see this. */
export const inaccessible: Of = define("inaccessible", 0, { locations: anywhere })

/** Takes a field over from another subgraph; with a label such as `percent(10)`, in part. */
export const override: Of<{ readonly from: string; readonly label?: string | undefined }> = define("override", 0, {
  locations: ["FIELD_DEFINITION"],
  args: { from: Schema.String, label: Schema.optional(Schema.String) }
})

/** A label for contracts and other tools. */
export const tag: Of<{ readonly name: string }> = define("tag", 0, {
  locations: [...anywhere, "SCHEMA"],
  args: { name: Schema.String },
  repeatable: true
})

/** Stands for `extend type`. */
export const extendsType: Of = define("extends", 0, { locations: ["OBJECT", "INTERFACE"] })

/** On the schema: keeps a directive of your own, such as `"@audit"`, in the supergraph. It must come from a `link`. */
export const composeDirective: Of<{ readonly name: string }> = define("composeDirective", 1, {
  locations: ["SCHEMA"],
  args: { name: Schema.String },
  repeatable: true
})

/** This object stands for every type that implements another subgraph's entity interface. */
export const interfaceObject: Of = define("interfaceObject", 3, { locations: ["OBJECT"] })

/** The router, and not this subgraph, requires a signed-in user. */
export const authenticated: Of = define("authenticated", 5, { locations: guardable })

/** The router requires all the scopes of any one of the lists. */
export const requiresScopes: Of<{ readonly scopes: Alternatives }> = define("requiresScopes", 5, {
  locations: guardable,
  args: { scopes: alternatives }
})

/** The router requires all the policies of any one of the lists. */
export const policy: Of<{ readonly policies: Alternatives }> = define("policy", 6, {
  locations: guardable,
  args: { policies: alternatives }
})

/** Fields beneath this type may take arguments from it, with `fromContext`. */
export const context: Of<{ readonly name: string }> = define("context", 8, {
  locations: ["INTERFACE", "OBJECT", "UNION"],
  args: { name: Schema.String },
  repeatable: true
})

/** The router, and not the client, fills this optional argument from a context, as in `"$shop { currency }"`. */
export const fromContext: Of<{ readonly field: string }> = define("fromContext", 8, {
  locations: ["ARGUMENT_DEFINITION"],
  args: { field: Schema.String }
})

/** The name of `cost` in a schema, which may have Sycorax's `@cost` too. A subgraph's SDL prints the imported name. */
export const costInCode = "federation__cost"

/** A weight for the router's demand control, and for `Cost`. */
export const cost: Of<{ readonly weight: number }> = define(
  "cost",
  9,
  {
    locations: ["ARGUMENT_DEFINITION", "ENUM", "FIELD_DEFINITION", "INPUT_FIELD_DEFINITION", "OBJECT", "SCALAR"],
    args: { weight: Schema.Int }
  },
  costInCode
)

/** The arguments of `@listSize`. */
export interface ListSize {
  /** The size when no slicing argument gives one. */
  readonly assumedSize?: number | undefined
  /** The arguments that give the size. The largest counts. */
  readonly slicingArguments?: ReadonlyArray<string> | undefined
  /** The lists in the field's type that have the size, such as a connection's `edges`. */
  readonly sizedFields?: ReadonlyArray<string> | undefined
  /** Unless this is false, a request must give exactly one of the slicing arguments. */
  readonly requireOneSlicingArgument?: boolean | undefined
}

/** How long a list is, for the router's demand control and for `Cost`. */
export const listSize: Of<ListSize> = define("listSize", 9, {
  locations: ["FIELD_DEFINITION"],
  args: {
    assumedSize: Schema.optional(Schema.Int),
    slicingArguments: Schema.optional(Schema.Array(Schema.String)),
    sizedFields: Schema.optional(Schema.Array(Schema.String)),
    requireOneSlicingArgument: Schema.optional(Schema.Boolean)
  }
})

/** Tags what the router caches of a root field or an entity, as in `"book-{$key.id}"`, so that it can be invalidated. */
export const cacheTag: Of<{ readonly format: string }> = define("cacheTag", 12, {
  locations: ["FIELD_DEFINITION", "OBJECT"],
  args: { format: Schema.String },
  repeatable: true
})

/** The arguments of `@link`. */
export interface Link {
  readonly url: string
  readonly as?: string | undefined
  readonly import?: ReadonlyArray<string | { readonly name: string; readonly as?: string }> | undefined
  readonly for?: "SECURITY" | "EXECUTION" | undefined
}

const Import = Schema.Union([
  Schema.String,
  Schema.Struct({ name: Schema.String, as: Schema.optionalKey(Schema.String) })
])

/** On the schema: links a specification of your own. Federation's is linked for you. */
export const link: Of<Link> = define("link", 0, {
  locations: ["SCHEMA"],
  args: {
    url: Schema.String,
    as: Schema.optional(Schema.String),
    import: Schema.optional(Schema.Array(Scalar.make(Import, { name: "link__Import" }))),
    for: Schema.optional(Schema.Literals(["SECURITY", "EXECUTION"]).annotate({ identifier: "link__Purpose" }))
  },
  repeatable: true
})
