// What the page shows of a run.
import {
  describeStatus,
  formatError,
  formatSeconds,
  formatValue,
  type Labels,
  resultFacts,
  variableFacts,
} from "@minorant/app-common";
import { boundsChart, factTable, gapChart, html, type Moment, otherSide } from "@minorant/app-common/report";
import { printable } from "@minorant/formats";
import type { Finished } from "../protocol.js";
import type { Settings } from "../settings.js";
import { element, setCard, setHtml } from "./dom.js";

const LISTED_VARIABLES = 24;

export function showProblem(title: string, about: string): void {
  setHtml("name", html`${title}`);
  setHtml("about", html`${about}`);
}

export function clearRun(): void {
  for (const id of ["size", "error", "warnings", "figures"]) element(id).replaceChildren();
  for (const id of ["bounds", "gap", "drawing", "matrix", "result", "variables"]) setCard(id);
  element("downloads").hidden = true;
}

export function showStatus(status: string, color: string, meaning: string): void {
  setHtml("status", html`<span class="status ${color}">${status}</span> ${meaning}`);
}

export function showWarning(message: string): void {
  element("warnings").appendChild(document.createElement("li")).textContent = printable(message);
}

export function showFailure(message: string): void {
  showStatus("failed", "red", "there is no result");
  setHtml("error", html`${message}`);
}

export function showProgress(moments: readonly Moment[], labels: Labels): void {
  const latest = moments[moments.length - 1];
  const { objective, gap, seconds, incumbent } = latest;
  // The result of a function has no other side, so its last estimate stands.
  const other =
    moments
      .slice(-2)
      .map((moment) => otherSide(moment, labels))
      .findLast(Number.isFinite) ?? NaN;
  const hasThirdValue = labels.incumbent !== undefined && labels.incumbent !== labels.bound;
  setHtml(
    "figures",
    html`<div><dt class="series0">${labels.objective}</dt><dd>${formatValue(objective, 8)}</dd></div>
      <div><dt class="series1">${labels.bound}</dt><dd>${formatValue(other, 8)}</dd></div>
      <div><dt>gap</dt><dd>${formatError(gap)}</dd></div>
      ${hasThirdValue ? html`<div><dt>${labels.incumbent}</dt><dd>${formatValue(incumbent ?? NaN, 8)}</dd></div>` : ""}
      <div><dt>time</dt><dd>${formatSeconds(seconds)}</dd></div>`,
  );
  setCard("bounds", boundsChart(moments, labels));
  setCard("gap", gapChart(moments));
}

export function showResult({ outcome, history, solution, report }: Finished, file: File, settings: Settings): void {
  showStatus(outcome.solution.status, ...describeStatus(outcome));
  showProgress([...history, outcome.solution], outcome.labels);
  setCard("result", factTable(resultFacts(outcome)));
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
