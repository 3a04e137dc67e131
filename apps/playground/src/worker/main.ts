import { type BlockPattern, concluded, describeError, History } from "@minorant/app-common";
import { reportPage } from "@minorant/app-common/report";
import type { Progress } from "@minorant/core";
import { decompress, ParseError, streamSolution, writeJson } from "@minorant/formats";
import type { Chosen, Picture, Reply, Request } from "../protocol.js";
import { isModule, type Settings } from "../settings.js";
import { detectKind, READERS } from "./readers.js";

/** More often than this, the page would only spend time on charts that nobody can follow. */
const REPORT_SECONDS = 0.08;
/** A script that prints in a loop must not bury the page in messages. */
const MOST_PRINTED = { lines: 1000, characters: 10_000 };

const stopping = new AbortController();
const send = (reply: Reply) => postMessage(reply);
/** Taken before a script's console is led to the page. */
const logFault = console.error;

addEventListener("message", ({ data }: MessageEvent<Request>) => {
  if (data === "stop") return stopping.abort();
  run(data, data.settings).catch((error) => {
    const { message, isBug } = describeError(error);
    if (isBug) logFault(error);
    const line = error instanceof ParseError ? error.line : undefined;
    send({ type: "failed", message, line });
  });
});

let printedLines = 0;
function print(text: string): void {
  const { lines, characters } = MOST_PRINTED;
  if (++printedLines > lines + 1) return;
  if (printedLines > lines) send({ type: "printed", text: `Only the first ${lines} lines are shown.` });
  else send({ type: "printed", text: text.length > characters ? `${text.slice(0, characters)}…` : text });
}

/** Reads a file, and runs it if it is a script. The conic problem of a script goes on as a file of its own. */
async function open(file: File, { kind }: Settings) {
  const bytes = (await decompress(await file.arrayBuffer(), { name: file.name })) as Uint8Array<ArrayBuffer>;
  if (!isModule(file.name) && kind !== "function") return { file, bytes };
  const { conicProblemOf, runScript } = await import("./script.js");
  const exported = await runScript(new TextDecoder().decode(bytes), file.name, print);
  if (exported === undefined) return undefined;
  const problem = conicProblemOf(exported);
  if (!problem) return { file, bytes, exported };
  const json = new TextEncoder().encode(writeJson(problem));
  return { file: new File([json], `${file.name.replace(/\.m?js$/i, "")}.json`), bytes: json };
}

async function run({ file: chosen, companions }: Chosen, settings: Settings): Promise<void> {
  const began = performance.now();
  const seconds = () => (performance.now() - began) / 1000;
  const warnings: string[] = [];
  const onWarning = (message: string) => {
    warnings.push(message);
    send({ type: "warning", message });
  };
  const opened = await open(chosen, settings);
  if (!opened) return send({ type: "ended" });
  const { file, bytes, exported } = opened;
  const kind = settings.kind ?? (companions.length > 0 ? "blocks" : detectKind(bytes, file.name));
  send({ type: "kind", kind });
  const draw = (picture: Picture) => send({ type: "picture", picture });
  const drawPattern = (pattern: BlockPattern) => send({ type: "pattern", pattern });
  const reading = { name: file.name, onWarning };
  const job = await READERS[kind]({ bytes, exported, companions, reading, settings, draw, drawPattern });
  const readingSeconds = seconds();
  send({ type: "read", size: job.size });

  const history = new History();
  let due = 0;
  const onProgress = (progress: Progress) => {
    history.add({ ...progress, seconds: seconds() });
    if (seconds() < due) return;
    due = seconds() + REPORT_SECONDS;
    send({ type: "progress", history: history.all(), labels: job.labels });
  };
  const { tolerance, timeLimit = Infinity } = settings;
  const left = Math.max(0, timeLimit - readingSeconds);
  const found = await job.run({ tolerance, timeLimit: left, signal: stopping.signal, onProgress });
  for (const warning of found.solution.warnings ?? []) onWarning(warning);
  const outcome = concluded(found, { tolerance, seconds: seconds(), readingSeconds, warnings });
  send({
    type: "finished",
    // The multipliers can be large, and the page needs them only inside the file.
    outcome: { ...outcome, solution: { ...outcome.solution, duals: undefined } },
    history: history.all(),
    problem: file,
    solution: new Blob([...streamSolution(outcome.solution)], { type: "application/json" }),
    report: new Blob([reportPage(file.name, outcome, history.all(), "Minorant playground")], { type: "text/html" }),
  });
}
