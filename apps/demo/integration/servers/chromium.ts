import { chromium, type Page } from "playwright-core"
import { onTestFinished } from "vitest"
import { requireProgram } from "./programs.ts"

/** A page in a headless Chromium that ends with the test. It can resolve no name, so it stays on 127.0.0.1. */
export const openPage = async (): Promise<Page> => {
  const browser = await chromium.launch({
    executablePath: requireProgram("chromium", "chromium"),
    args: ["--disable-gpu", "--disable-quic", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
  })
  onTestFinished(() => browser.close())
  return browser.newPage({ viewport: { width: 1280, height: 800 } })
}
