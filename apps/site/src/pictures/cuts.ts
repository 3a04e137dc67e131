// The cuts that `minimize` collects on a function of one variable.
import { html } from "@minorant/app-common/report";
import { minimize } from "@minorant/facade";
import { picture, place, WIDTH } from "./frame.js";

/** Convex, with a kink at −1 that is not its minimum. */
const f = (y: number) => Math.exp(-y) + 0.25 * y * y + 0.3 * Math.abs(y + 1);
const slopeOf = (y: number) => -Math.exp(-y) + 0.5 * y + 0.3 * Math.sign(y + 1);

const VIEW = { left: -1.5, right: 3.2, bottom: -0.4, top: 4.6 };
const [START, LOWER] = [2.8, -1.3];
/** The numbers of oracle calls after which the model is drawn. */
const STAGES = [1, 3, 4, 6];
const [MARGIN, HEIGHT, SAMPLES] = [16, 220, 48];
const PANEL = (WIDTH - MARGIN) / STAGES.length - MARGIN;

export function cutsPicture(): string {
  const asked: number[] = [];
  minimize({
    dimension: 1,
    lower: LOWER,
    start: [START],
    evaluate([y]) {
      asked.push(y);
      return { value: f(y), subgradient: [slopeOf(y)] };
    },
  });
  const panels = STAGES.map((calls, k) => {
    const left = MARGIN + k * (PANEL + MARGIN);
    return html`${place(panel(asked.slice(0, calls)), left, 0, PANEL, HEIGHT)}
<text x="${left + PANEL / 2}" y="${HEIGHT + 20}" text-anchor="middle">after ${calls} ${calls > 1 ? "calls" : "call"}</text>`;
  });
  return picture(
    "Each call of the oracle adds a cut, and the model closes in from below",
    HEIGHT + 26,
    html`${panels}`,
    [
      ["series0", "function"],
      ["faint", "cuts"],
      ["series1", "model: the highest cut"],
      ["series2", "points asked"],
    ],
  );
}

function panel(points: readonly number[]) {
  const { left, right, bottom, top } = VIEW;
  const across = (y: number) => ((PANEL * (y - left)) / (right - left)).toFixed(1);
  const down = (value: number) => ((HEIGHT * (top - value)) / (top - bottom)).toFixed(1);
  const curve = (style: string, of: (y: number) => number, pieces = SAMPLES) => {
    const ys = Array.from({ length: pieces + 1 }, (_, k) => left + ((right - left) * k) / pieces);
    return html`<polyline class="${style}" points="${ys.map((y) => `${across(y)},${down(of(y))}`).join(" ")}"/>`;
  };
  const cuts = points.map((point) => (y: number) => f(point) + slopeOf(point) * (y - point));
  const model = (y: number) => Math.max(...cuts.map((cut) => cut(y)));
  return html`<rect class="paper" x="0.5" y="0.5" width="${PANEL - 1}" height="${HEIGHT - 1}"/>
${cuts.map((cut) => curve("faint thin", cut, 1))}${curve("series0", f)}${curve("series1", model)}
${points.map((y) => html`<circle class="series2" cx="${across(y)}" cy="${down(f(y))}" r="3.5"/>`)}`;
}
