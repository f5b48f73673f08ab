export * as Api from "./Api.ts"
export * as Directive from "./Directive.ts"
export type { FailureContext, Interpreter, InterpreterOptions } from "./interpreter/Interpreter.ts"
export type {
  Delivery,
  GraphQLRequest,
  GraphQLResponse,
  HttpHints,
  Reply,
  ResponsePart
} from "./interpreter/messages.ts"
export type { Limits } from "./interpreter/limits.ts"
export * as PromiseInterpreter from "./PromiseInterpreter.ts"
export * as Relay from "./Relay.ts"
export * as Scalar from "./Scalar.ts"
export { type SchemaFault, SchemaFaults } from "./schema/draft/SchemaFaults.ts"
export * as Server from "./transport/Server.ts"
export * as Topic from "./Topic.ts"
export * as Upload from "./Upload.ts"
export * as Wrapper from "./Wrapper.ts"
// Inferred types mention these, and a declaration file must be able to name them.
export type { Broker } from "./topics/broker.ts"
export type { TopicError } from "./topics/link.ts"
