/** Any API as an Apollo Federation subgraph. */
export {
  authenticated,
  cacheTag,
  composeDirective,
  context,
  cost,
  extendsType as extends,
  external,
  fromContext,
  inaccessible,
  interfaceObject,
  key,
  link,
  type ListSize,
  listSize,
  override,
  policy,
  provides,
  requires,
  requiresScopes,
  shareable,
  tag
} from "./directives.ts"
export { entity, type Reference, reference, type ReferenceOptions, references } from "./references.ts"
export { type Options, subgraph } from "./subgraph.ts"
export { tracing } from "./tracing.ts"
