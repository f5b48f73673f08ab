export * as MockApi from "./MockApi.ts"
export * as Operations from "./Operations.ts"
export * as TestClient from "./TestClient.ts"
