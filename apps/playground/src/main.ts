import { html, matrixPicture, STYLE } from "@minorant/app-common/report";
import { smpsPartOfName } from "@minorant/formats";
import { EXAMPLES, type Example, STARTERS } from "./examples/index.js";
import { element, setCard, setHtml } from "./page/dom.js";
import { drawing } from "./page/drawing.js";
import { Editor } from "./page/editor.js";
import { SettingsForm } from "./page/form.js";
import { Runner } from "./page/runner.js";
import {
  clearRun,
  showFailure,
  showLinks,
  showPrinted,
  showProblem,
  showProgress,
  showResult,
  showStatus,
  showWarning,
} from "./page/view.js";
import { isModule, isPartition } from "./settings.js";

// First in the head, so that the page's own style sheet overrides it.
document.head.prepend(Object.assign(document.createElement("style"), { textContent: STYLE.text }));

const ACTIONS = { idle: "Run", running: "Stop", stopping: "Abandon" };

const form = new SettingsForm();
const runner = new Runner();
const editor = new Editor(() => element<HTMLFormElement>("form").reportValidity() && run());
const buttons = new Map<Example, Element>();
/** The width at which the style sheet changes to one column. */
const narrow = matchMedia("(max-width: 820px)");
let companions: readonly File[] = [];

function showAction(): void {
  const action = element("action");
  if (action.textContent !== ACTIONS[runner.state]) action.textContent = ACTIONS[runner.state];
}

function run(settings = form.read()): void {
  const file = editor.current();
  const source = isModule(file.name) ? "script" : "file";
  clearRun();
  showLinks(source);
  showStatus(source === "script" ? "running" : "reading", "busy", "");
  runner.start({ file, companions }, settings, (reply) => {
    if (reply.type === "kind") {
      form.detect(reply.kind);
      showLinks(source, reply.kind);
    } else if (reply.type === "warning") showWarning(reply.message);
    else if (reply.type === "printed") showPrinted(reply.text);
    else if (reply.type === "progress") showProgress(reply.history, reply.labels);
    else if (reply.type === "picture") setCard("drawing", drawing(reply.picture));
    else if (reply.type === "pattern") setCard("matrix", matrixPicture(reply.pattern));
    else if (reply.type === "finished") showResult(reply, settings);
    else if (reply.type === "ended") showStatus("done", "green", "the script has run, and exports no problem to solve");
    else if (reply.type === "failed") {
      showFailure(reply.message);
      if (reply.line) editor.pointAt(reply.line);
    } else {
      setHtml("size", html`${reply.size}`);
      if (runner.state === "running") showStatus("running", "busy", "Stop gives the best result so far");
    }
    showAction();
  });
  showAction();
}

/** Clears the page for another problem. */
function introduce(title: string, example?: Example): void {
  for (const [choice, button] of buttons) button.ariaPressed = `${choice === example}`;
  showProblem(title, example?.about ?? "");
  form.reset(example?.settings ?? {});
}

function chooseExample(example: Example): void {
  introduce(example.title, example);
  companions = [];
  editor.showExample(example.fileName, example.text(), STARTERS.includes(example));
  // The form gives only the settings of a task that it knows, and it learns the task from the run.
  run(example.settings ?? {});
}

/** Starts on a visitor's file, unless it is code. */
function choose(file: File, others: readonly File[]): void {
  const isCode = isModule(file.name);
  introduce(file.name);
  companions = others;
  void editor.showFile(file, isCode);
  if (!isCode) {
    run();
    return;
  }
  runner.abandon();
  clearRun();
  showLinks("script");
  showStatus("ready", "yellow", "this file is a program, so run it only if you trust it");
  showAction();
}

/** On a narrow screen the run lies out of sight of the controls, and the open settings cover it. */
function revealRun(): void {
  foldSettings();
  element("run").scrollIntoView({ block: narrow.matches ? "start" : "nearest" });
}

function foldSettings(): void {
  element<HTMLDetailsElement>("panel").open = !narrow.matches;
}

function chooseFile(files: FileList | null | undefined): void {
  if (!files?.length) return;
  const all = [...files];
  const main = all.find(({ name }) => !isPartition(name)) ?? all[0];
  const goesWithIt = ({ name }: File) => (smpsPartOfName(main.name) ? smpsPartOfName(name) : isPartition(name));
  const others = all.filter((other) => other !== main && goesWithIt(other));
  choose(main, others);
  if (all.length > 1 + others.length) showWarning(`Of the ${all.length} files, only the first problem is taken.`);
  revealRun();
}

for (const [id, examples] of Object.entries({ starters: STARTERS, examples: EXAMPLES })) {
  setHtml(
    id,
    html`${examples.map(({ title, method }) => html`<button type="button">${title}<small>${method}</small></button>`)}`,
  );
  for (const [k, button] of [...element(id).children].entries()) {
    buttons.set(examples[k], button);
    button.addEventListener("click", () => {
      chooseExample(examples[k]);
      revealRun();
    });
  }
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
  run();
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

// A browser cannot point at a bad value in a folded panel.
element("form").addEventListener("invalid", () => element("panel").setAttribute("open", ""), true);
narrow.addEventListener("change", foldSettings);
foldSettings();
chooseExample(EXAMPLES[0]);
