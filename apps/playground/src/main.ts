import { html, matrixPicture, STYLE } from "@minorant/app-common/report";
import { smpsPartOfName } from "@minorant/formats";
import { EXAMPLES, type Example } from "./examples/index.js";
import { element, setCard, setHtml } from "./page/dom.js";
import { drawing } from "./page/drawing.js";
import { SettingsForm } from "./page/form.js";
import { Runner } from "./page/runner.js";
import { clearRun, showFailure, showProblem, showProgress, showResult, showStatus, showWarning } from "./page/view.js";
import { isModule, isPartition, type Settings } from "./settings.js";

// First in the head, so that the page's own style sheet overrides it.
document.head.prepend(Object.assign(document.createElement("style"), { textContent: STYLE.text }));

const ACTIONS = { idle: "Run", running: "Stop", stopping: "Abandon" };

const form = new SettingsForm();
const runner = new Runner();
let file: File;
let companions: readonly File[] = [];

function showAction(): void {
  const action = element("action");
  if (action.textContent !== ACTIONS[runner.state]) action.textContent = ACTIONS[runner.state];
}

function run(settings: Settings): void {
  clearRun();
  showStatus("reading", "busy", "");
  runner.start({ file, companions }, settings, (reply) => {
    if (reply.type === "kind") form.detect(reply.kind);
    else if (reply.type === "warning") showWarning(reply.message);
    else if (reply.type === "progress") showProgress(reply.history, reply.labels);
    else if (reply.type === "picture") setCard("drawing", drawing(reply.picture));
    else if (reply.type === "pattern") setCard("matrix", matrixPicture(reply.pattern));
    else if (reply.type === "failed") showFailure(reply.message);
    else if (reply.type === "finished") showResult(reply, file, settings);
    else {
      setHtml("size", html`${reply.size}`);
      if (runner.state === "running") showStatus("running", "busy", "Stop gives the best result so far");
    }
    showAction();
  });
  showAction();
}

/** Makes a file the page's problem, and starts on it unless it is a visitor's code. */
function choose(chosen: File, example?: Example, others: readonly File[] = []): void {
  file = chosen;
  companions = others;
  for (const [k, button] of exampleButtons.entries()) button.ariaPressed = `${EXAMPLES[k] === example}`;
  showProblem(example?.title ?? file.name, example?.about ?? "");
  form.reset(example?.settings ?? {});
  if (example || !isModule(file.name)) {
    run(example?.settings ?? {});
    return;
  }
  runner.abandon();
  clearRun();
  showStatus("ready", "yellow", "this file is a program, so run it only if you trust it");
  showAction();
}

function chooseExample(example: Example): void {
  choose(new File([example.text()], example.fileName), example);
}

/** On a narrow screen the run lies out of sight of the controls. */
function revealRun(): void {
  element("run").scrollIntoView({ block: "nearest" });
}

function chooseFile(files: FileList | null | undefined): void {
  if (!files?.length) return;
  const all = [...files];
  const main = all.find(({ name }) => !isPartition(name)) ?? all[0];
  const goesWithIt = ({ name }: File) => (smpsPartOfName(main.name) ? smpsPartOfName(name) : isPartition(name));
  const others = all.filter((other) => other !== main && goesWithIt(other));
  choose(main, undefined, others);
  if (all.length > 1 + others.length) showWarning(`Of the ${all.length} files, only the first problem is taken.`);
  revealRun();
}

const buttons = EXAMPLES.map(
  ({ title, method }) => html`<button type="button">${title}<small>${method}</small></button>`,
);
setHtml("examples", html`${buttons}`);
const exampleButtons = [...element("examples").children];
for (const [k, button] of exampleButtons.entries()) {
  button.addEventListener("click", () => {
    chooseExample(EXAMPLES[k]);
    revealRun();
  });
}

element("action").addEventListener("click", () => {
  if (runner.state === "idle") element<HTMLFormElement>("form").requestSubmit();
  else if (runner.state === "running") {
    runner.stop();
    showStatus("stopping", "busy", "the method finishes its step and proves its bound; Abandon does not wait");
  } else {
    runner.abandon();
    showStatus("abandoned", "yellow", "there is no result");
  }
  showAction();
});

element("form").addEventListener("submit", (event) => {
  event.preventDefault();
  run(form.read());
  revealRun();
});

const picker = element<HTMLInputElement>("file");
picker.addEventListener("change", () => {
  chooseFile(picker.files);
  // The same file can then be chosen again, after an edit.
  picker.value = "";
});

for (const type of ["dragover", "dragleave", "drop"] as const) {
  addEventListener(type, (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.toggle("dragging", type === "dragover");
    if (type === "drop") chooseFile(event.dataTransfer.files);
  });
}

chooseExample(EXAMPLES[0]);
