import type { Progress } from "@minorant/core";
import type { StoredSolution } from "@minorant/formats";
import type { Fact, Outcome } from "../jobs/job.js";
import { formatSeconds } from "../numbers.js";
import { describeStatus, resultFacts, variableFacts } from "../summary.js";
import { boundsChart, gapChart } from "./charts.js";
import { type Html, html } from "./html.js";
import { matrixPicture } from "./matrix.js";
import { STYLE } from "./style.js";

const LISTED_VARIABLES = 50;

/** The report of one run: a page with no script, which loads nothing. `program` says what ran it. */
export function reportPage(subject: string, outcome: Outcome, history: readonly Progress[], program: string): string {
  const { solution, labels } = outcome;
  const [color, meaning] = describeStatus(outcome);
  const moments = [...history, solution];
  const variables = variableFacts(outcome, LISTED_VARIABLES);
  const warnings = solution.warnings?.map((warning) => html`<li>${warning}</li>`);
  return html`<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>${subject}: ${solution.status}</title>
<style>${STYLE}</style>
<h1>${subject}</h1>
<p><span class="status ${color}">${solution.status}</span> ${meaning}</p>
<main>
${section("Result", factTable(resultFacts(outcome)))}
${section("Where the time went", timeTable(solution))}
${section("Progress", boundsChart(moments, labels))}
${section("Relative gap", gapChart(moments))}
${outcome.pattern && section("The matrix in its blocks", matrixPicture(outcome.pattern))}
${warnings && section("Warnings", html`<ul>${warnings}</ul>`)}
${variables && section(variables.title, html`<div class="columns">${factTable(variables.facts)}</div>`)}
</main>
<footer>${program}</footer>
</html>
`.text;
}

function section(title: string, content: Html): Html {
  return html`<section><h2>${title}</h2>${content}</section>`;
}

export function factTable(facts: readonly Fact[]): Html {
  return html`<table>${facts.map(([label, value]) => html`<tr><th>${label}</th><td>${value}</td></tr>`)}</table>`;
}

function timeTable({ timings = {}, seconds }: StoredSolution): Html {
  const parts = Object.entries(timings).sort(([, a], [, b]) => b - a);
  const counted = parts.reduce((sum, [, time]) => sum + time, 0);
  if (seconds > counted) parts.push(["other", seconds - counted]);
  const rows = parts.map(([part, time]) => {
    const percent = ((100 * time) / Math.max(seconds, counted)).toFixed(0);
    const words = part.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);
    return html`<tr><th>${words}</th><td>${formatSeconds(time)}</td><td>${percent}%</td>
      <td class="bar"><div style="width: ${percent}%"></div></td></tr>`;
  });
  return html`<table>${rows}</table>`;
}
