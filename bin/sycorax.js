#!/usr/bin/env node
// A checkout runs its workspace, because the code around it imports the packages by their own names.
import { existsSync } from "node:fs"

const workspace = new URL("../packages/graphql-codegen/bin/sycorax.js", import.meta.url)
await import(existsSync(workspace) ? workspace.href : "../dist/graphql-codegen/bin/sycorax.js")
