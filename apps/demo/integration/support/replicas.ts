import { startService } from "../../test/support/childProcess.ts"

/** Starts two processes at the same moment, and gives their GraphQL addresses. */
export const startReplicas = (env: Record<string, string>): Promise<[string, string]> =>
  Promise.all([startService(env).url(), startService(env).url()])
