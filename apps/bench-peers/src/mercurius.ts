export { default as fastify } from "fastify"
export { default as mercurius } from "mercurius"
