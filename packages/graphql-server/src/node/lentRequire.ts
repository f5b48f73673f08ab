/**
 * `ws` is CommonJS. In an ES module that esbuild has bundled, it can load Node's own modules only through a global
 * `require`. So one is lent from the moment that this file is loaded, which `webSockets.ts` does just before `ws`.
 */
const isLent = !("require" in globalThis)

const requireBuiltin = (id: string): object => {
  const builtin = process.getBuiltinModule(id)
  if (builtin === undefined) throw new Error(`Cannot find module "${id}".`)
  return builtin
}

if (isLent) Object.assign(globalThis, { require: requireBuiltin })

export const takeRequireBack = (): void => void (isLent && Reflect.deleteProperty(globalThis, "require"))
