import { Redacted } from "effect"

type Secret = string | Redacted.Redacted<string>

/** Certificates and keys are PEM text. The names are those of `tls.connect`. */
interface Tls {
  readonly ca?: string | undefined
  readonly cert?: string | undefined
  readonly key?: Secret | undefined
  readonly passphrase?: Secret | undefined
  readonly servername?: string | undefined
  readonly rejectUnauthorized?: boolean | undefined
}

type Sasl =
  | {
      readonly mechanism: "plain" | "scram-sha-256" | "scram-sha-512"
      readonly username: string
      readonly password: Secret
    }
  | { readonly mechanism: "oauthbearer"; readonly token: Secret }

/** How the fixture's clients present themselves to a cluster. */
export interface Settings {
  /** The name in the broker's logs and quotas. The default is `sycorax-testkit`. */
  readonly clientId?: string | undefined
  /** Connects with TLS. `true` trusts the authorities that Node does. */
  readonly ssl?: boolean | Tls | undefined
  readonly sasl?: Sasl | undefined
}

export const reveal = (secret: Secret): string => (Redacted.isRedacted(secret) ? Redacted.value(secret) : secret)

/** Settings as JSON with their secrets, which is how they pass from `globalSetup` to a test file. */
export const toJson = (settings: Settings): string =>
  JSON.stringify(settings, function (this: Record<string, unknown>, name, value: unknown) {
    const original = this[name]
    if (Redacted.isRedacted(original)) return Redacted.value(original)
    return Buffer.isBuffer(original) ? original.toString() : value
  })

const secretNames = new Set(["key", "passphrase", "password", "token"])

export const fromJson = (json: string): Settings =>
  JSON.parse(json, (name, value: unknown) => (secretNames.has(name) ? Redacted.make(value) : value))
