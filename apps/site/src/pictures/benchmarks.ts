// The speed-ups in the manual's tables. The picture has no figures of its own.
import { html } from "@minorant/app-common/report";
import { marked, type Tokens } from "marked";
import { picture, WIDTH } from "./frame.js";

export interface Race {
  readonly title: string;
  /** `text` is the figure as the table has it, such as "> 61.7×". */
  readonly rows: readonly { readonly name: string; readonly text: string; readonly ratio: number }[];
}

/**
 * Each table that has a column "Speed-up". Its title is that of the first link in the paragraph before it, which names the
 * method, or else that of its section.
 */
export function readRaces(markdown: string): Race[] {
  const races: Race[] = [];
  let section = "";
  let link: string | undefined;
  for (const token of marked.lexer(markdown)) {
    if (token.type === "heading") [section, link] = [token.text, undefined];
    if (token.type === "paragraph") link = token.text.match(/\[(.+?)\]\(/s)?.[1];
    if (token.type !== "table") continue;
    const { header, rows } = token as Tokens.Table;
    const column = header.findIndex(({ text }) => text === "Speed-up");
    if (column < 0) continue;
    const figures = rows.map((cells) => {
      const { text } = cells[column];
      const ratio = Number(text.replaceAll(",", "").match(/([\d.]+)×/)?.[1]);
      return { name: cells[0].text.replaceAll("`", ""), text: text.replaceAll("*", ""), ratio };
    });
    races.push({ title: link ?? section, rows: figures.filter(({ ratio }) => ratio > 0) });
  }
  return races;
}

const [LEFT, RIGHT, ROW] = [190, WIDTH - 76, 20];

/** Bars from 1×, on a logarithmic axis, so that a loss is as long as a win by the same factor. */
export function benchmarksPicture(races: readonly Race[]): string {
  const powers = races.flatMap(({ rows }) => rows.map(({ ratio }) => Math.log10(ratio)));
  if (powers.length === 0) throw new Error('No table of the benchmarks has a column "Speed-up" with figures.');
  const [least, most] = [Math.floor(Math.min(0, ...powers)), Math.ceil(Math.max(1, ...powers))];
  const x = (ratio: number) => Math.round(LEFT + ((RIGHT - LEFT) * (Math.log10(ratio) - least)) / (most - least));
  let y = -8;
  const bars = races.map(({ title, rows }) => {
    y += ROW + 6;
    const heading = html`<text class="strong" x="20" y="${y}">${title[0].toUpperCase() + title.slice(1)}</text>`;
    const lines = rows.map(({ name, text, ratio }) => {
      y += ROW;
      const [from, to] = [x(Math.min(1, ratio)), x(Math.max(1, ratio))];
      return html`<text x="32" y="${y}">${name}</text>
<rect class="solid series${ratio < 1 ? 1 : 0}" x="${from}" y="${y - 11}" width="${Math.max(1, to - from)}" height="13"/>
<text class="figure" x="${to + 6}" y="${y}">${text}</text>`;
    });
    return html`${heading}${lines}`;
  });
  const grid = Array.from({ length: most - least + 1 }, (_, k) => Number(`1e${least + k}`)).map(
    (ratio) => html`<line x1="${x(ratio)}" x2="${x(ratio)}" y1="4" y2="${y + 10}"/>
<text x="${x(ratio)}" y="${y + 26}" text-anchor="middle">${ratio}×</text>`,
  );
  return picture("Speed-up over the fastest other solver in each table", y + 32, html`${grid}${bars}`, [
    ["series1", "Minorant is slower"],
    ["series0", "Minorant is faster"],
  ]);
}
