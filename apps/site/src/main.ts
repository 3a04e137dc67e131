// Builds the site in `dist`, and checks its links. The playground must have been built.
import { cpSync } from "node:fs";
import { join } from "node:path";
import { brokenLinks } from "./links.js";
import { ROOT } from "./paths.js";
import { render } from "./render.js";

const folder = join(ROOT, "apps/site/dist");
await render(folder);
cpSync(join(ROOT, "apps/playground/dist"), join(folder, "playground"), { recursive: true });

const broken = brokenLinks(folder);
if (broken.length > 0) {
  console.error(broken.join("\n"));
  process.exit(1);
}
console.log("site: apps/site/dist is built, and its links hold. `npm run site:serve` serves it.");
