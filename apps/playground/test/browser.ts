import { existsSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { delimiter, extname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";

/** The tests open the built page, so `pnpm --filter @minorant/playground build` comes first. */
const DIST = fileURLToPath(new URL("../dist", import.meta.url));
/** The page is served from a folder, so that any link from the root would break. */
const FOLDER = "/some/folder/";

const TYPES: Record<string, string> = {
  ".html": "text/html",
  ".js": "text/javascript",
  ".css": "text/css",
  ".svg": "image/svg+xml",
  ".wasm": "application/wasm",
};

/** The setting CHROMIUM, or the first browser on the PATH. */
export const executablePath =
  process.env.CHROMIUM ||
  (process.env.PATH ?? "")
    .split(delimiter)
    .flatMap((folder) => ["chromium", "chromium-browser", "google-chrome"].map((name) => join(folder, name)))
    .find(existsSync);

/** Starts a server of the built page, and a browser. */
export async function startSite() {
  const server = createServer(({ url = "" }, response) => {
    const path = join(DIST, url.slice(FOLDER.length) || "index.html");
    if (!url.startsWith(FOLDER) || !path.startsWith(DIST) || !existsSync(path)) response.writeHead(404).end();
    else response.writeHead(200, { "content-type": TYPES[extname(path)] }).end(readFileSync(path));
  });
  await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
  const args = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"];
  const browser = await chromium.launch({ executablePath, args: [...args, "--disable-sync", "--no-first-run"] });
  return {
    browser,
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}${FOLDER}`,
    async close() {
      await browser.close();
      server.close();
    },
  };
}
