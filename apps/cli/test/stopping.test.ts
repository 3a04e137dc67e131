import { spawn, spawnSync } from "node:child_process";
import { expect, onTestFinished, test } from "vitest";
import { until } from "../../../packages/parallel/test/redis.js";
import { file, folder, MAIN } from "./run.js";

test("the time limit ends the reading of an endless input", async () => {
  const child = spawn(process.execPath, [MAIN, "maxcut", "-", "--time-limit", "0", "--json"]);
  const feeding = setInterval(() => child.stdin.write("1 2\n"), 20);
  onTestFinished(() => clearInterval(feeding));
  child.stdin.on("error", () => {});
  const closed = new Promise((resolve) => child.on("close", resolve));
  expect(JSON.parse((await child.stdout.toArray()).join(""))).toMatchObject({ status: "time_limit", objective: null });
  expect(await closed).toBe(1);
});

const hasScript = /util-linux/.test(spawnSync("script", ["--version"], { encoding: "utf8" }).stdout ?? "");

test.runIf(hasScript)("in a terminal, the second Ctrl-C ends a step that would never end", async () => {
  // A frozen oracle cannot be watched, and so holds the thread as a large factorisation does.
  const stuck = 'evaluate() { writeSync(2, "stuck"); for (const end = Date.now() + 2e5; Date.now() < end; ); }';
  file("stuck.mjs", `import { writeSync } from "node:fs"; export default Object.freeze({ dimension: 1, ${stuck} });`);
  const terminal = spawn("script", ["-qec", `exec "${process.execPath}" "${MAIN}" minimize stuck.mjs`, "/dev/null"], {
    cwd: folder,
    env: { ...process.env, TERM: "xterm", SHELL: "/bin/sh" },
  });
  onTestFinished(() => void terminal.kill());
  let screen = "";
  terminal.stdout.on("data", (text) => {
    screen += text;
  });
  await until(() => screen.includes("stuck"));
  // A press that comes while the watcher starts or prints can be missed, so a user's next one is part of the test.
  const pressing = setInterval(() => terminal.stdin.write("\x03"), 500);
  onTestFinished(() => clearInterval(pressing));
  expect(await new Promise((resolve) => terminal.on("close", resolve))).toBeGreaterThan(128);
  expect(screen).toContain("Press Ctrl-C again");
});
