export { type SycoraxPlugin, useSycorax } from "./plugin.ts"
