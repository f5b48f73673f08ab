/**
 * The specified rules as one. graphql-js joins rules by asking each about every kind of node, for every document, which
 * is a third of the time that a small new query takes. This looks only at the kinds that each rule names.
 */
import { type ASTNode, type ASTVisitFn, BREAK, specifiedRules, type ValidationRule } from "graphql"

type Visit = ASTVisitFn<ASTNode>

interface Handlers {
  readonly enter?: Visit
  readonly leave?: Visit
}

interface Rule {
  readonly visitor: object
  /** The node beneath which the rule has asked not to look, or `BREAK` if it is through. */
  skipping: unknown
}

type Listener = readonly [Rule, Handlers]

export const allRules: ValidationRule = (context) => {
  const byKind = new Map<string, Array<Listener>>()
  /** The rules that listen to every kind. Each list has them too, in the order of the rules. */
  const always: Array<Listener> = []
  for (const make of specifiedRules) {
    const visitor = make(context) as Handlers & Readonly<Record<string, Visit | Handlers>>
    const rule: Rule = { visitor, skipping: undefined }
    if (visitor.enter !== undefined || visitor.leave !== undefined) {
      for (const listeners of [always, ...byKind.values()]) listeners.push([rule, visitor])
      continue
    }
    for (const kind in visitor) {
      const given = visitor[kind]
      const listener: Listener = [rule, typeof given === "function" ? { enter: given } : given]
      if (byKind.get(kind)?.push(listener) === undefined) byKind.set(kind, [...always, listener])
    }
  }
  return {
    enter(...args) {
      const [node] = args
      for (const [rule, { enter }] of byKind.get(node.kind) ?? always) {
        if (rule.skipping !== undefined) continue
        const result: unknown = enter?.apply(rule.visitor, args)
        if (result === false || result === BREAK) rule.skipping = result === false ? node : BREAK
      }
    },
    leave(...args) {
      const [node] = args
      for (const [rule, { leave }] of byKind.get(node.kind) ?? always) {
        if (rule.skipping === node) rule.skipping = undefined
        else if (rule.skipping === undefined && leave?.apply(rule.visitor, args) === BREAK) rule.skipping = BREAK
      }
    }
  }
}
