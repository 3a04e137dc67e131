import { type Html, html } from "@minorant/app-common/report";
import type { Layer, Picture } from "../protocol.js";

/** The longer side of the picture, and the space around it. */
const [SIZE, MARGIN] = [1000, 14];

/** One path for each layer, which keeps tens of thousands of edges quick. A node is a line of no length. */
export function drawing({ title, points, layers }: Picture): Html {
  const [[left, right], [bottom, top]] = [0, 1].map((axis) => extent(points.filter((_, k) => k % 2 === axis)));
  const scale = SIZE / (Math.max(right - left, top - bottom) || 1);
  const at = (i: number) =>
    `${((points[2 * i] - left) * scale).toFixed(1)} ${((top - points[2 * i + 1]) * scale).toFixed(1)}`;
  const dot = Math.min(16, Math.max(2, 260 / Math.sqrt(points.length / 2)));
  const path = ({ shape, style, nodes, weight }: Layer) => {
    const moves = nodes.map((i, k) => (shape === "nodes" ? `M${at(i)}h0` : `${k % 2 ? "L" : "M"}${at(i)}`));
    // Where many edges meet at a node, each must be thinner.
    const line = (dot / 6) * Math.min(1, Math.sqrt((2 * points.length) / nodes.length));
    const width = weight * (shape === "nodes" ? dot : line);
    return html`<path class="${style}" stroke-width="${width.toFixed(2)}" d="${moves.join("")}"/>`;
  };
  const key = ({ shape, style, label }: Layer) =>
    html`<span><b class="${style}" aria-hidden="true">${shape === "nodes" ? "●" : "━"}</b>${label}</span>`;
  const box = [-MARGIN, -MARGIN, (right - left) * scale + 2 * MARGIN, (top - bottom) * scale + 2 * MARGIN];
  return html`<h2>${title}</h2><svg viewBox="${box.join(" ")}" role="img" aria-label="${title}">${layers.map(path)}</svg>
    <p class="legend">${layers.map(key)}</p>`;
}

function extent(values: Float64Array): [number, number] {
  return [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
}
