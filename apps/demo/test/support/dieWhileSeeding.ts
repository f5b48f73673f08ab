// Preloaded into the service: kills it, with no chance to clean up, when it has inserted half of the books.
import { StatementSync } from "node:sqlite"

const all = StatementSync.prototype.all
let inserts = 0

StatementSync.prototype.all = function (this: StatementSync, ...parameters: Array<unknown>) {
  if (this.sourceSQL.startsWith('INSERT INTO "books"') && ++inserts > 5) process.kill(process.pid, "SIGKILL")
  return Reflect.apply(all, this, parameters)
}
