// Starts every server, prints the addresses, and waits until it is killed or its input closes.
import setup from "./setup.ts"

const addresses: Array<string> = []
await setup({ provide: (_, address) => addresses.push(address) })
console.log(addresses.join(" "))
process.stdin.on("end", () => process.exit(1)).resume()
