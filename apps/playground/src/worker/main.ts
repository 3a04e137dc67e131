import { type BlockPattern, concluded, describeError, History } from "@minorant/app-common";
import { reportPage } from "@minorant/app-common/report";
import type { Progress } from "@minorant/core";
import { decompress, streamSolution } from "@minorant/formats";
import type { Chosen, Picture, Reply, Request } from "../protocol.js";
import type { Settings } from "../settings.js";
import { detectKind, READERS } from "./readers.js";

/** More often than this, the page would only spend time on charts that nobody can follow. */
const REPORT_SECONDS = 0.08;

const stopping = new AbortController();
const send = (reply: Reply) => postMessage(reply);

addEventListener("message", ({ data }: MessageEvent<Request>) => {
  if (data === "stop") return stopping.abort();
  run(data, data.settings).catch((error) => {
    const { message, isBug } = describeError(error);
    if (isBug) console.error(error);
    send({ type: "failed", message });
  });
});

async function run({ file, companions }: Chosen, settings: Settings): Promise<void> {
  const began = performance.now();
  const seconds = () => (performance.now() - began) / 1000;
  const warnings: string[] = [];
  const onWarning = (message: string) => {
    warnings.push(message);
    send({ type: "warning", message });
  };
  const bytes = (await decompress(await file.arrayBuffer(), { name: file.name })) as Uint8Array<ArrayBuffer>;
  const kind = settings.kind ?? (companions.length > 0 ? "blocks" : detectKind(bytes, file.name));
  send({ type: "kind", kind });
  const draw = (picture: Picture) => send({ type: "picture", picture });
  const drawPattern = (pattern: BlockPattern) => send({ type: "pattern", pattern });
  const reading = { name: file.name, onWarning };
  const job = await READERS[kind]({ bytes, companions, reading, settings, draw, drawPattern });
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
    solution: new Blob([...streamSolution(outcome.solution)], { type: "application/json" }),
    report: new Blob([reportPage(file.name, outcome, history.all(), "Minorant playground")], { type: "text/html" }),
  });
}
