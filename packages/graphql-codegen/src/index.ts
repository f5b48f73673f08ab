export { type ClientOptions, generateClient } from "./client/generateClient.ts"
export { GenerationError, type ScalarMappings } from "./emit/scalars.ts"
export { generateServer, type ServerOptions } from "./server/generateServer.ts"
