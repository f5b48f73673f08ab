#!/usr/bin/env node
// npm links a command only if its file exists at install time, which dist does not in a fresh checkout.
try {
  await import("../dist/cli/main.js")
} catch (error) {
  console.error(`error: The sycorax command cannot start. In a checkout, run "npm run build" first.\n${error.message}`)
  process.exitCode = 2
}
