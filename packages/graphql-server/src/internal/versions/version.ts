/**
 * Note [Two versions of graphql]
 *
 * The source is written against graphql 17, and this folder holds what 16 does otherwise. Each choice is made once, when
 * the module loads. No other file may import a name that 16 lacks: Node refuses to load it, and bundlers warn.
 */
import * as G from "graphql"

/** Whether the installed graphql is 16. Otherwise it is 17. */
export const isGraphQL16: boolean = G.versionInfo.major < 17

/** An export that only graphql 17 has, read in a way that bundlers do not check. It is undefined on 16. */
export const from17 = <Name extends keyof typeof G>(name: Name): (typeof G)[Name] | undefined =>
  isGraphQL16 ? undefined : Reflect.get(G, name)

/** Throws on graphql 16, which lacks the feature. */
export const assertGraphQL17 = (feature: string): void => {
  if (!isGraphQL16) return
  throw new Error(`${feature} needs graphql 17, but graphql ${G.version} is installed. Upgrade it, or do without.`)
}
