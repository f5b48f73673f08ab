export { execute, type FieldPlanResolver, get, loadMany, loadOne, makeGrafastSchema, sideEffect } from "grafast"
export { parse } from "graphql"
