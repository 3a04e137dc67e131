import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { brokenLinks } from "../src/links.js";
import { readManual } from "../src/manual.js";
import { ROOT } from "../src/paths.js";
import { benchmarksPicture, readRaces } from "../src/pictures/benchmarks.js";
import { cutsPicture } from "../src/pictures/cuts.js";

function folderOf(files: Record<string, string>) {
  const folder = mkdtempSync(join(tmpdir(), "minorant-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), text);
  }
  return folder;
}

test("the README's table orders the manual, which has every page and all that they link to", () => {
  const { chapters, pages } = readManual(
    folderOf({
      "README.md": `| Job | Time |\n|-|-|\n| [a](docs/a.md) | 1 |\n\n| To | Read |\n|-|-|
| Start | [z](docs/z.md#top), [a](docs/a.md) |\n| Go on | [tool](tool) |\n`,
      "docs/a.md": "# The `a`\n[code](../code) ![](a.svg) [far](https://example.org) `[no](link)`",
      "docs/a.svg": "",
      "docs/new.md": "# New",
      "docs/z.md": "# Z",
      "tool/README.md": "# Tool",
      "code/main.ts": "list[0](argument);",
    }),
  );
  expect(chapters.map(({ title, pages }) => [title, ...pages.map((page) => page.title)])).toEqual([
    ["Start", "Z", "The a"],
    ["Go on", "Tool"],
    ["More", "New"],
  ]);
  expect(pages.slice(-2).map(({ path }) => path)).toEqual(["code", "code/main.ts"]);
});

test("a link to a file that does not exist is named with its page", () => {
  const root = folderOf({ "README.md": "", "docs/a.md": "![](gone.svg)" });
  expect(() => readManual(root)).toThrow("docs/a.md links to docs/gone.svg, which does not exist.");
});

test("the check of links finds missing files and anchors, and links that leave the site's folder", () => {
  const links = ["../", "../#top", "#here", "https://example.org", "b.html", "../index.html#end", "/index.html"];
  const folder = folderOf({
    "index.html": '<h1 id="top"></h1><img src="gone.svg">',
    "docs/a.html": `<p id="here">${links.map((link) => `<a href="${link}"></a>`).join("")}`,
  });
  expect(brokenLinks(folder).sort()).toEqual([
    "docs/a.html: ../index.html#end leads to no anchor.",
    "docs/a.html: /index.html leads to no file.",
    "docs/a.html: b.html leads to no file.",
    "index.html: gone.svg leads to no file.",
  ]);
});

test("a loss has as long a bar as a win by the same factor", () => {
  const races = readRaces("## LP\n\n| Problem | Speed-up |\n|-|-|\n| a | > 1,000× |\n| b | 0.001× |\n| c | |\n");
  expect(races).toMatchObject([{ title: "LP", rows: [{ ratio: 1000 }, { ratio: 0.001 }] }]);
  const bars = [...benchmarksPicture(races).matchAll(/solid \w+" x="(\d+)" y="\d+" width="(\d+)"/g)];
  const [[winStart, win], [lossStart, loss]] = bars.map(([, x, width]) => [Number(x), Number(width)]);
  expect([lossStart + loss, loss]).toEqual([winStart, win]);
});

test("the picture of the benchmarks has the figures of their tables", () => {
  const read = (path: string) => readFileSync(join(ROOT, "docs", path), "utf8");
  const figures = (svg: string) => svg.match(/(?<=class="figure"[^>]*>)[^<]+/g);
  const fresh = benchmarksPicture(readRaces(read("benchmarks.md")));
  expect(figures(read("pictures/benchmarks.svg")), "Run `npm run pictures -- benchmarks`").toEqual(figures(fresh));
});

test("in the picture of the cuts, the model stays below the function and only rises", () => {
  // The heights of an SVG grow downwards.
  const curves = (style: string) =>
    [...cutsPicture().matchAll(new RegExp(`polyline class="${style}" points="(.*?)"`, "g"))].map(([, points]) =>
      points.split(" ").map((point) => -Number(point.split(",")[1])),
    );
  const models = [...curves("series1"), curves("series0")[0]];
  expect(models).toHaveLength(5);
  for (let k = 1; k < models.length; k++) {
    expect(models[k].every((height, i) => height >= models[k - 1][i])).toBe(true);
    expect(models[k]).not.toEqual(models[k - 1]);
  }
});
