import { spawn } from "node:child_process";
import { onTestFinished } from "vitest";
import { folder, MAIN } from "./run.js";

/** Starts a command line that lasts no longer than its test. */
export function launch(line: string, environment: object = {}, main = MAIN) {
  const child = spawn(process.execPath, [main, ...line.split(" ")], {
    cwd: folder,
    env: { ...process.env, ...environment },
  });
  const output = { stdout: "", stderr: "" };
  for (const stream of ["stdout", "stderr"] as const) {
    child[stream].on("data", (text) => {
      output[stream] += text;
    });
  }
  const ended = new Promise<number | string | null>((resolve) =>
    child.on("close", (code, signal) => resolve(code ?? signal)),
  );
  onTestFinished(() => void child.kill("SIGKILL"));
  const json = async () => ({ code: await ended, stderr: output.stderr, ...JSON.parse(output.stdout) });
  return { output, ended, json, kill: (signal: NodeJS.Signals) => child.kill(signal) };
}
