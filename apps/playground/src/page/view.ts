// What the page shows of a run.
import {
  describeStatus,
  formatError,
  formatSeconds,
  formatValue,
  type Labels,
  negligibleSize,
  resultFacts,
  runningLabels,
  variableFacts,
} from "@minorant/app-common";
import { boundsChart, factTable, gapChart, html, type Moment, otherSide } from "@minorant/app-common/report";
import { printable } from "@minorant/formats";
import type { Finished } from "../protocol.js";
import type { Kind, Settings } from "../settings.js";
import { element, setCard, setHtml } from "./dom.js";

const LISTED_VARIABLES = 24;

const tidy = (value: number) => (Math.abs(value) <= negligibleSize() ? 0 : value);

export function showProblem(title: string, about: string): void {
  setHtml("name", html`${title}`);
  setHtml("about", html`${about}`);
}

export function clearRun(): void {
  for (const id of ["size", "error", "warnings", "output", "figures"]) element(id).replaceChildren();
  for (const id of ["bounds", "gap", "drawing", "matrix", "result", "variables"]) setCard(id);
  element("downloads").hidden = true;
}

export function showStatus(status: string, color: string, meaning: string): void {
  setHtml("status", html`<span class="status ${color}">${status}</span> ${meaning}`);
}

export function showWarning(message: string): void {
  element("warnings").appendChild(document.createElement("li")).textContent = printable(message);
}

export function showPrinted(text: string): void {
  element("output").append(`${text.split("\n").map(printable).join("\n")}\n`);
}

/** Shows the links to the manual that bear on the source of the problem, and on its kind once that is known. */
export function showLinks(source: "script" | "file", kind?: Kind): void {
  for (const link of element("links").querySelectorAll<HTMLElement>("[data-kinds]")) {
    link.hidden = !link.dataset.kinds?.split(" ").some((word) => word === source || word === kind);
  }
}

export function showFailure(message: string): void {
  showStatus("failed", "red", "there is no result");
  setHtml("error", html`${message}`);
}

export function showProgress(moments: readonly Moment[], labels: Labels): void {
  showFigures(moments[moments.length - 1], runningLabels(labels));
  showCharts(moments, labels);
}

function showFigures(moment: Moment, labels: Labels): void {
  const { objective, gap, seconds, incumbent = NaN, estimate = NaN } = moment;
  const figure = (label: string, value: number, style = "") =>
    html`<div><dt class="${style}">${label}</dt><dd>${formatValue(tidy(value), 8)}</dd></div>`;
  const other = otherSide(moment, labels);
  const isGuess = Number.isFinite(estimate) && !Number.isFinite(other);
  setHtml(
    "figures",
    html`${figure(labels.objective, objective, "series0")}
      ${isGuess ? figure("estimate", estimate, "series2") : figure(labels.bound, other, "series1")}
      <div><dt>gap</dt><dd>${formatError(gap)}</dd></div>
      ${labels.incumbent && labels.incumbent !== labels.bound ? figure(labels.incumbent, incumbent) : ""}
      <div><dt>time</dt><dd>${formatSeconds(seconds)}</dd></div>`,
  );
}

function showCharts(moments: readonly Moment[], labels: Labels): void {
  setCard("bounds", boundsChart(moments, labels));
  setCard("gap", gapChart(moments));
}

export function showResult({ outcome, history, problem: file, solution, report }: Finished, settings: Settings): void {
  const { solution: result, labels } = outcome;
  showStatus(result.status, ...describeStatus(outcome));
  showFigures({ ...result, estimate: Number(result.extras?.estimate) }, labels);
  showCharts([...history, result], labels);
  const tidied = {
    objective: tidy(result.objective),
    bound: tidy(result.bound),
    incumbent: tidy(result.incumbent ?? NaN),
  };
  setCard("result", factTable(resultFacts({ ...outcome, solution: { ...result, ...tidied } })));
  const variables = variableFacts(outcome, LISTED_VARIABLES);
  setCard(
    "variables",
    variables && html`<h2>${variables.title}</h2><div class="columns">${factTable(variables.facts)}</div>`,
  );
  const stem = file.name.replace(/(\.[\w-]+)?(\.gz)?$/i, "");
  offer("save-solution", solution, `${stem}.solution.json`);
  offer("save-problem", file, file.name);
  offer("save-report", report, `${stem}.report.html`);
  const flags = [
    settings.sumRepeats && "--sum-repeats",
    settings.header && { yes: "--header", no: "--no-header" }[settings.header],
  ];
  const words = [shellWord(file.name), shellWord(`${stem}.solution.json`), ...flags.filter(Boolean)];
  setHtml("verify", html`minorant verify ${words.join(" ")}`);
  element("downloads").hidden = false;
}

function offer(id: string, content: Blob, name: string): void {
  const link = element<HTMLAnchorElement>(id);
  URL.revokeObjectURL(link.href);
  // With its own type, a visitor's file could be opened as a page of this site.
  link.href = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
  link.download = name;
}

/** A name stays text in a shell too. */
function shellWord(name: string): string {
  const path = name.startsWith("-") ? `./${name}` : name;
  return /^[\w./-]+$/.test(path) ? path : `'${path.replaceAll("'", "'\\''")}'`;
}
