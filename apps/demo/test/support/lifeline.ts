// Preloaded into the service: its input closes when the test process ends, even by a kill, and the service follows.
process.stdin.on("end", () => process.exit(1)).resume()
process.stdin.unref()
