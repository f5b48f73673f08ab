export * as Api from "./Api.ts"
export * as Directive from "./Directive.ts"
export type {
  FailureContext,
  GraphQLRequest,
  GraphQLResponse,
  Interpreter,
  InterpreterOptions
} from "./interpreter/Interpreter.ts"
export * as PromiseInterpreter from "./PromiseInterpreter.ts"
export * as Relay from "./Relay.ts"
export * as Scalar from "./Scalar.ts"
export { type SchemaFault, SchemaFaults } from "./schema/SchemaFaults.ts"
export * as Server from "./transport/Server.ts"
