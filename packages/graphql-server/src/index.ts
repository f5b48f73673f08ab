export * as Api from "./Api.ts"
export type { GraphQLRequest, GraphQLResponse, Interpreter, InterpreterOptions } from "./interpreter/Interpreter.ts"
export { type SchemaFault, SchemaFaults } from "./schema/SchemaFaults.ts"
export * as Server from "./transport/Server.ts"
