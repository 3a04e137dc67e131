import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import type { Page } from "playwright-core";
import { afterAll, afterEach, beforeAll, describe, expect, test } from "vitest";
import { EXAMPLES } from "../src/examples/index.js";
import { executablePath, startSite } from "./browser.js";

const CLI = fileURLToPath(new URL("../../cli/dist/main.js", import.meta.url));
const PENTAGON = "5 5\n1 2 1\n2 3 1\n3 4 1\n4 5 1\n5 1 1\n";
/** Each call takes 20 ms, and the minimum is hundreds of calls away. */
const SLOW = `export default { dimension: 300, evaluate(y) {
  for (const end = performance.now() + 20; performance.now() < end; );
  const terms = Array.from(y, (entry, j) => Math.abs(entry - j));
  const worst = terms.indexOf(Math.max(...terms));
  return { value: terms[worst], subgradient: terms.map((_, j) => (j === worst ? Math.sign(y[j] - j) : 0)) };
} };`;

if (!executablePath) console.warn("The playground's tests are skipped: no Chromium is on the PATH or in CHROMIUM.");

describe.runIf(executablePath)("the playground in Chromium", () => {
  let site: Awaited<ReturnType<typeof startSite>>;
  let page: Page;
  let folder: string;
  /** Uncaught errors, and requests that fail or leave the site. */
  const faults: string[] = [];

  beforeAll(async () => {
    folder = mkdtempSync(join(tmpdir(), "minorant-"));
    site = await startSite();
    page = await site.browser.newPage();
    page.setDefaultTimeout(100_000);
    page.on("pageerror", (error) => faults.push(`${error}`));
    page.on("response", (response) => response.ok() || faults.push(response.url()));
    page.on(
      "request",
      (request) =>
        /^(blob|data):/.test(request.url()) || request.url().startsWith(site.url) || faults.push(request.url()),
    );
    await page.goto(site.url);
  });
  afterEach(() => expect(faults.splice(0)).toEqual([]));
  afterAll(async () => {
    await site?.close();
    rmSync(folder, { recursive: true, force: true });
  });

  /** The status, once the run is over. */
  const ending = () => page.textContent("#status .status:not(.busy)");

  async function open(name: string, content: string | Buffer) {
    await page.setInputFiles("#file", { name, mimeType: "text/plain", buffer: Buffer.from(content) });
    return ending();
  }

  async function rerun() {
    await page.getByRole("button", { name: "Run with these settings" }).click();
    return ending();
  }

  async function download(what: string): Promise<string> {
    const [file] = await Promise.all([page.waitForEvent("download"), page.getByText(`Download ${what}`).click()]);
    await file.saveAs(join(folder, file.suggestedFilename()));
    return readFileSync(join(folder, file.suggestedFilename()), "utf8");
  }

  /** Downloads both files, and runs the command that the page shows. */
  async function verifiedSolution() {
    await download("problem");
    const solution = JSON.parse(await download("solution"));
    const [, ...args] = (await page.innerText("#verify")).split(" ");
    const { status, stdout, stderr } = spawnSync(process.execPath, [CLI, ...args], { cwd: folder, encoding: "utf8" });
    expect(status, stdout + stderr).toBe(0);
    return solution;
  }

  const strokes = async (style: string) =>
    ((await page.getAttribute(`#drawing path.${style}`, "d")) ?? "").split("M").length - 1;

  test.each(EXAMPLES)(
    "$title ends with two charts and a solution that the command line verifies",
    async ({ title }) => {
      await page.getByRole("button", { name: title }).first().click();
      expect(await ending()).toMatch(/optimal$/);
      expect(await page.locator("#status .green").count()).toBe(1);
      expect(await page.locator("#bounds polyline").count()).toBeGreaterThanOrEqual(2);
      expect(await page.locator("#gap polyline").count()).toBe(1);
      // The spin glass needs its setting, the odd cycles, for this.
      if (title === "Spin glass") expect(await page.innerText("#status")).toContain("proven to be a maximum");
      const { objective } = await verifiedSolution();
      expect(Number(await page.locator("#figures dd").first().innerText()) / objective).toBeCloseTo(1, 6);
    },
  );

  test("a dropped graph, gzipped and in UTF-16, gets its bound and a drawing of its cut", async () => {
    const bytes = [...gzipSync(Buffer.from(PENTAGON, "utf16le"))];
    await page.evaluate((content) => {
      const dataTransfer = new DataTransfer();
      dataTransfer.items.add(new File([new Uint8Array(content)], "pentagon.gz"));
      document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
    }, bytes);
    expect(await ending()).toBe("optimal");
    const bound = (5 * (1 + Math.cos(Math.PI / 5))) / 2;
    expect(await verifiedSolution()).toMatchObject({
      kind: "maxcut",
      incumbent: 4,
      objective: expect.closeTo(bound, 3),
    });
    expect([await strokes("plain"), await strokes("pale")]).toEqual([4, 1]);
    await page.getByLabel("Task").selectOption("theta");
    await rerun();
    expect((await verifiedSolution()).objective).toBeCloseTo(Math.sqrt(5), 3);
  });

  test("an integer problem in xz loads HiGHS, and the settings relax it", async () => {
    // max 5 x + 4 y with 6 x + 4 y ≤ 24 and x + 2 y ≤ 6, in whole numbers.
    const packed =
      "/Td6WFoAAATm1rRGAgAhAQwAAACPmEGc4ABBADZdADaYS3Cqig6r9W84pIg0CjJ4ceWhko9asNhGaQTesormcdsUBNVhl6Lfr8PrilAhe1BtlsnzlwAAAKq/C1KhWIdBAAFSQkGq2TAftvN9AQAAAAAEWVo=";
    await open("pack.lp.xz", Buffer.from(packed, "base64"));
    expect(await verifiedSolution()).toMatchObject({ method: "branch-and-cut", objective: 20 });
    await page.getByLabel("Drop integrality").check();
    await rerun();
    expect((await verifiedSolution()).objective).toBeCloseTo(21, 5);
  });

  test("the three files of SMPS are taken together, and their matrix is drawn", async () => {
    const texts = {
      cor: "NAME\nROWS\n N cost\n G demand\nCOLUMNS\n order cost 2 demand 1\n rush cost 5 demand 1\nRHS\nENDATA\n",
      tim: "TIME\nPERIODS\n order cost morning\n rush demand noon\nENDATA\n",
      sto: "STOCH\nINDEP DISCRETE\n RHS demand 10 noon 0.75\n RHS demand 30 noon 0.25\nENDATA\n",
    };
    const files = Object.entries(texts).map(([extension, text]) => ({
      name: `kiosk.${extension}`,
      mimeType: "text/plain",
      buffer: Buffer.from(text),
    }));
    await page.setInputFiles("#file", files);
    expect(await ending()).toBe("optimal");
    // Ten are ordered at 2, and in one case of four, twenty more are rushed in at 5.
    expect(JSON.parse(await download("solution")).objective).toBeCloseTo(45, 4);
    expect(await page.locator("#matrix svg").isVisible()).toBe(true);
  });

  test("a bad file gets its reader's message, and the next file runs", async () => {
    expect(await open("bad.mps", "NAME\nROWS\n N cost\nCOLUMNS\n x limit 1\nENDATA\n")).toBe("failed");
    expect(await page.getByRole("alert").innerText()).toMatch(/^bad\.mps, line 5: Unknown row "limit"/);
    expect(await page.isVisible("#downloads")).toBe(false);
    await open("huge.txt", "p edge 2000000000 1\ne 1 2\n");
    expect(await page.getByRole("alert").innerText()).toMatch(/2000000000 nodes, but the limit/);
    expect(await open("pentagon.txt", PENTAGON)).toBe("optimal");
    expect(await page.isVisible("#error")).toBe(false);
  });

  test("names from a file stay text, on the page and in the report", async () => {
    const name = "<mark>x</mark>";
    await open("<mark>.mps", `NAME\nROWS\n N cost\nCOLUMNS\n ${name} cost -1\nBOUNDS\n UP b ${name} -2\nENDATA\n`);
    expect(await page.innerText("#name")).toBe("<mark>.mps");
    expect(await page.innerText("#variables th")).toBe(name);
    expect(await page.innerText("#warnings")).toContain(name);
    expect(await page.locator("mark").count()).toBe(0);
    expect(await download("report")).toMatch(/^<!doctype html>(?!.*<mark).*&#60;mark/s);
  });

  test("a module waits for Run, the charts grow, and Stop gives the best point; all by keyboard", async () => {
    expect(await open("slow.mjs", SLOW)).toBe("ready");
    await page.getByRole("button", { name: "Run with these settings" }).focus();
    await page.keyboard.press("Tab");
    await page.keyboard.press("Enter");
    await page.waitForFunction(
      () => (document.querySelector<SVGPolylineElement>("#bounds polyline")?.points.length ?? 0) > 5,
    );
    expect(await page.innerText("#action:focus")).toBe("Stop");
    await page.keyboard.press("Enter");
    expect(await ending()).toBe("interrupted");
    expect((await verifiedSolution()).x).toHaveLength(300);
    await page.getByLabel("Time limit").fill("0.2");
    expect(await rerun()).toBe("time_limit");
  });

  test("a run that cannot hear Stop can be abandoned", async () => {
    await open("stuck.mjs", "for (;;);");
    for (const name of ["Run", "Stop", "Abandon"]) await page.getByRole("button", { name, exact: true }).click();
    expect(await ending()).toBe("abandoned");
    expect(await open("pentagon.txt", PENTAGON)).toBe("optimal");
  });

  const editor = () => page.getByLabel("Text of the problem");
  const figures = () => page.locator("#figures dd").allInnerTexts();

  async function type(text: string) {
    await editor().fill(text);
    await editor().press("Control+Enter");
    return ending();
  }

  async function start(title: string) {
    await page.getByRole("button", { name: title }).click();
    return ending();
  }

  test("a typed LP is solved, shows 0 for 0, calls no iterate a bound, and outlives another choice", async () => {
    await start("Type a linear program");
    // Flour and the oven both bind, at 42 loaves and 16 cakes.
    expect(Number((await figures())[0])).toBeCloseTo(206, 4);
    const text = "Minimize\n x + 2 y\nSubject To\n x + y + z >= 3\n z - x - y <= 4\nEnd\n";
    expect(await type(text)).toBe("optimal");
    expect((await figures()).slice(0, 2)).toEqual(["0", "0"]);
    expect((await page.locator("#variables td").allInnerTexts()).slice(0, 2)).toEqual(["0", "0"]);
    expect(await page.locator("#bounds .legend span").allInnerTexts()).toEqual(["objective", "dual value"]);
    expect(await download("problem")).toBe(text);
    await open("pentagon.txt", PENTAGON);
    await start("Type a linear program");
    expect(await editor().inputValue()).toBe(text);
    await page.getByRole("button", { name: "Restore the original" }).click();
    expect(await editor().inputValue()).toContain("bakery");
  });

  test("a fault in typed text selects its line, and a visitor's file can be mended in place", async () => {
    await open("typo.lp", "Maximize\r\n x\r\nSubject To\r\n x <= ?\r\nEnd\r\n");
    await page.getByText("Edit typo.lp").click();
    await page.getByRole("button", { name: "Run this text" }).click();
    expect(await ending()).toBe("failed");
    await page.keyboard.type(" x <= 7");
    await page.keyboard.press("Control+Enter");
    expect(await ending()).toBe("optimal");
    expect(Number((await figures())[0])).toBeCloseTo(7, 5);
  });

  test("a script's model is solved and verified, and what a script prints stays text", async () => {
    await start("Type a script");
    // The points (0, 0) and (8, 0) span a diameter.
    expect((await verifiedSolution()).objective).toBeCloseTo(4, 5);
    const script = `import { optimizeAsync, readProblem } from "minorant";
      const { objective, x } = await optimizeAsync(readProblem("Maximize\\n x\\nSubject To\\n 2 x <= 7\\nGenerals\\n x\\nEnd"));
      console.log("<mark>", objective, { x }, typeof document);`;
    expect(await type(script)).toBe("done");
    expect(await page.innerText("#output")).toBe("<mark> 3 { x: [3] } undefined\n");
    expect(await page.locator("mark").count()).toBe(0);
  });

  test("a fault in a script is named with its line", async () => {
    await start("Type a script");
    const faulty = {
      "\nnull.x;": /^script\.mjs, line 2: TypeError/,
      "\n\nlet = = 1;": /^script\.mjs, line 3: SyntaxError/,
      '\nimport "node:fs";': /line 2: "node:fs" cannot be imported here/,
      'import { nothing } from "minorant/linalg";': /'minorant\/linalg' does not provide an export named 'nothing'/,
    };
    for (const [text, message] of Object.entries(faulty)) {
      expect(await type(text)).toBe("failed");
      expect(await page.getByRole("alert").innerText()).toMatch(message);
    }
  });

  test("on a phone, the settings are in view from the end of the results, and fold away for a run", async () => {
    await page.setViewportSize({ width: 340, height: 700 });
    await open("pentagon.txt", PENTAGON);
    await page.evaluate(() => scrollTo(0, document.body.scrollHeight));
    expect((await page.locator("#panel").boundingBox())?.y).toBe(0);
    await page.getByText("Settings", { exact: true }).click();
    await page.getByLabel("Task").selectOption("theta");
    await rerun();
    expect(Number((await figures())[0])).toBeCloseTo(Math.sqrt(5), 3);
    expect(await page.getByLabel("Task").isVisible()).toBe(false);
    expect(await page.locator("#links a:visible").first().getAttribute("href")).toBe("../docs/semidefinite.html");
  });

  test("on a phone in dark mode, the page is dark and needs no scrolling sideways", async () => {
    await page.setViewportSize({ width: 340, height: 700 });
    await page.emulateMedia({ colorScheme: "dark" });
    await open(`${"long".repeat(20)}.txt`, PENTAGON);
    const { width, color } = await page.evaluate(() => ({
      width: document.documentElement.scrollWidth,
      color: getComputedStyle(document.body).backgroundColor,
    }));
    expect(width).toBe(340);
    expect(color).toMatch(/^rgb\(\d\d?, \d\d?, \d\d?\)$/);
  });
});
