/** The parts of a reply in the path-based format, for transports. */
export { legacyParts } from "../executor/legacy/parts.ts"
