import { formatValue } from "../numbers.js";
import { type Html, html } from "./html.js";

export interface Series {
  readonly name: string;
  /** The class that gives its colour. */
  readonly style: string;
  /** Seconds and a value. */
  readonly points: readonly (readonly [number, number])[];
}

const [WIDTH, HEIGHT] = [480, 280];
const [LEFT, TOP, BOTTOM] = [88, 12, HEIGHT - 40];
const TICKS = 5;

/** Multiples of 1, 2 or 5 times a power of ten, which enclose the range. */
function ticksAround(least: number, most: number, smallestStep: number): number[] {
  const rough = Math.max((most - least) / TICKS, smallestStep);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= rough) ?? 10);
  const first = Math.floor(least / step);
  const count = Math.max(Math.ceil(most / step) - first, 1) + 1;
  return Array.from({ length: count }, (_, k) => (first + k) * step);
}

/** The shorter of the two ways to write it, where a long one would not fit beside the axis. */
function tickLabel(tick: number): string {
  const plain = formatValue(tick, 8);
  const scientific = Number(plain).toExponential().replace("+", "");
  return plain.length > 7 && scientific.length < plain.length ? scientific : plain;
}

/** The axis covers this share of a series' changes, from its end, and any value within this share of its last one. */
const SHOWN = { changes: 0.5, distance: 0.25 };

/** A first iterate can be off by many powers of ten, so it must not decide the axis, and is clipped instead. */
function valuesToShow(values: number[]): number[] {
  const changes = values.filter((value, k) => value !== values[k - 1]);
  const last = values[values.length - 1];
  const isLate = (k: number) => k >= Math.floor((1 - SHOWN.changes) * changes.length);
  return changes.filter((value, k) => isLate(k) || Math.abs(value - last) <= SHOWN.distance * Math.abs(last));
}

/** The series that have points to draw, in the units of the axis. */
function drawable(given: readonly Series[], logarithmic: boolean) {
  return given
    .map(({ points, ...rest }) => ({
      ...rest,
      points: points.map(([t, y]) => [t, logarithmic ? Math.log10(y) : y]).filter(([, y]) => Math.abs(y) < 1e300),
    }))
    .filter(({ points }) => points.length > 0);
}

/** A chart of values against time, with its legend. With `logarithmic`, only positive values are drawn. */
export function chart(label: string, given: readonly Series[], logarithmic: boolean): Html {
  const keys = drawable(given, logarithmic).map(({ name, style }) => html`<span class="${style}">${name}</span>`);
  if (keys.length === 0) return html`<p class="note">There are no values to draw.</p>`;
  return html`${chartSvg(label, given, logarithmic)}<p class="legend">${keys}</p>`;
}

/** The chart alone. There must be a value to draw. */
export function chartSvg(label: string, given: readonly Series[], logarithmic: boolean, width = WIDTH): Html {
  const series = drawable(given, logarithmic);
  const right = width - 16;
  const values = series
    .map(({ points }) => points.map(([, y]) => y))
    .flatMap((ys) => (logarithmic ? ys : valuesToShow(ys)));
  const [least, most] = [Math.min(...values), Math.max(...values)];
  const ys = ticksAround(least, most, logarithmic ? 1 : 1e-7 * (1e-6 + Math.abs(most)));
  const ts = ticksAround(0, Math.max(...series.map(({ points }) => points[points.length - 1][0])), 1e-4);
  const share = (value: number, ticks: number[]) => (value - ticks[0]) / (ticks[ticks.length - 1] - ticks[0]);
  const x = (t: number) => (LEFT + (right - LEFT) * share(t, ts)).toFixed(1);
  const y = (value: number) => (BOTTOM - (BOTTOM - TOP) * Math.max(-99, Math.min(99, share(value, ys)))).toFixed(1);

  const grid = ys.map(
    (tick) => html`<line x1="${LEFT}" x2="${right}" y1="${y(tick)}" y2="${y(tick)}"/>
      <text x="${LEFT - 8}" y="${y(tick)}" dy="4" text-anchor="end">${logarithmic ? `1e${tick}` : tickLabel(tick)}</text>`,
  );
  const times = ts.map(
    (t) => html`<text x="${x(t)}" y="${BOTTOM + 18}" text-anchor="middle">${formatValue(t, 4)}</text>`,
  );
  const lines = series.map(({ points, style }) => {
    const [t, last] = points[points.length - 1];
    return html`<g class="${style}"><polyline points="${points.map(([time, value]) => `${x(time)},${y(value)} `)}"/>
      <circle cx="${x(t)}" cy="${y(last)}" r="3"/></g>`;
  });
  const frame = `${LEFT} ${TOP - 4} ${width - LEFT} ${BOTTOM - TOP + 8}`;
  return html`<svg class="chart" viewBox="0 0 ${width} ${HEIGHT}" role="img" aria-label="${label}">${grid}${times}
    <text x="${(LEFT + right) / 2}" y="${HEIGHT - 4}" text-anchor="middle">seconds</text>
    <svg x="${LEFT}" y="${TOP - 4}" width="${width - LEFT}" height="${BOTTOM - TOP + 8}" viewBox="${frame}" aria-hidden="true">${lines}</svg></svg>`;
}
