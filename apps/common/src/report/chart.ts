import { formatValue } from "../numbers.js";
import { type Html, html } from "./html.js";

export interface Series {
  readonly name: string;
  /** Seconds and a value. */
  readonly points: readonly (readonly [number, number])[];
}

const [WIDTH, HEIGHT] = [480, 280];
const [LEFT, RIGHT, TOP, BOTTOM] = [78, WIDTH - 16, 12, HEIGHT - 40];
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

/** A first iterate can be off by many powers of ten, so the axis covers the last values and the rest is clipped. */
const SHOWN_SHARE = 0.8;

/** An SVG chart of values against time. With `logarithmic`, only positive values are drawn. */
export function chart(label: string, given: readonly Series[], logarithmic: boolean): Html {
  const series = given
    .map(({ name, points }) => ({
      name,
      points: points.map(([t, y]) => [t, logarithmic ? Math.log10(y) : y]).filter(([, y]) => Math.abs(y) < 1e300),
    }))
    .filter(({ points }) => points.length > 0);
  if (series.length === 0) return html`<p class="note">The run gave no values to draw.</p>`;
  const shown = series.flatMap(({ points }) =>
    logarithmic ? points : points.slice(-Math.ceil(SHOWN_SHARE * points.length)),
  );
  const values = shown.map(([, y]) => y);
  const [least, most] = [Math.min(...values), Math.max(...values)];
  const ys = ticksAround(least, most, logarithmic ? 1 : 1e-7 * (1e-6 + Math.abs(most)));
  const ts = ticksAround(0, Math.max(...shown.map(([t]) => t)), 1e-4);
  const share = (value: number, ticks: number[]) => (value - ticks[0]) / (ticks[ticks.length - 1] - ticks[0]);
  const x = (t: number) => (LEFT + (RIGHT - LEFT) * share(t, ts)).toFixed(1);
  const y = (value: number) => (BOTTOM - (BOTTOM - TOP) * Math.max(-99, Math.min(99, share(value, ys)))).toFixed(1);

  const grid = ys.map(
    (tick) => html`<line x1="${LEFT}" x2="${RIGHT}" y1="${y(tick)}" y2="${y(tick)}"/>
      <text x="${LEFT - 8}" y="${y(tick)}" dy="4" text-anchor="end">${logarithmic ? `1e${tick}` : formatValue(tick, 8)}</text>`,
  );
  const times = ts.map(
    (t) => html`<text x="${x(t)}" y="${BOTTOM + 18}" text-anchor="middle">${formatValue(t, 4)}</text>`,
  );
  const lines = series.map(({ points }, k) => {
    const [t, last] = points[points.length - 1];
    return html`<g class="series${k}"><polyline points="${points.map(([time, value]) => `${x(time)},${y(value)} `)}"/>
      <circle cx="${x(t)}" cy="${y(last)}" r="3"/></g>`;
  });
  const frame = `${LEFT} ${TOP - 4} ${WIDTH - LEFT} ${BOTTOM - TOP + 8}`;
  return html`<svg viewBox="0 0 ${WIDTH} ${HEIGHT}" role="img" aria-label="${label}">${grid}${times}
    <text x="${(LEFT + RIGHT) / 2}" y="${HEIGHT - 4}" text-anchor="middle">seconds</text>
    <svg x="${LEFT}" y="${TOP - 4}" width="${WIDTH - LEFT}" height="${BOTTOM - TOP + 8}" viewBox="${frame}">${lines}</svg></svg>
    <p class="legend">${series.map(({ name }, k) => html`<span class="series${k}">${name}</span>`)}</p>`;
}
