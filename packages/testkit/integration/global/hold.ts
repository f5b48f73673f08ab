// Starts every server, prints the addresses, and waits until it is killed or its input closes.
import setup from "./setup.ts"

const addresses: Array<string> = []
// Kafka announces all its settings, as JSON.
await setup({
  provide: (key: string, value: string) => addresses.push(key.endsWith("Kafka") ? JSON.parse(value).brokers[0] : value)
})
console.log(addresses.join(" "))
process.stdin.on("end", () => process.exit(1)).resume()
