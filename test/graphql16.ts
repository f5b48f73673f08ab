// Preloaded with --import, this gives a process graphql 16 wherever it or a library asks for graphql.
import { registerHooks } from "node:module"

registerHooks({
  resolve: (specifier, context, next) =>
    /^graphql(\/|$)/.test(specifier)
      ? next(specifier.replace("graphql", "graphql-16"), context)
      : next(specifier, context)
})
