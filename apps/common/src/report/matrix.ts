import { type BlockPattern, PARTS } from "../blocks/pattern.js";
import { type Html, html } from "./html.js";

/** The cells are stretched to this frame, so that a very wide matrix still shows its rows. */
const [WIDTH, HEIGHT] = [960, 400];

/** A picture of a matrix in its blocks, with its legend and its caption. */
export function matrixPicture(pattern: BlockPattern): Html {
  const keys = PARTS.map((name, part) =>
    pattern.cells.includes(1 + part) ? html`<span class="series${part}">${name}</span>` : "",
  );
  return html`${matrixSvg(pattern)}<p class="legend">${keys}</p><p class="note">${pattern.caption}</p>`;
}

export function matrixSvg({ width, height, cells, boxes }: BlockPattern): Html {
  const runs = PARTS.map((): string[] => []);
  for (let y = 0; y < height; y++) {
    for (let x = 0, end = 1; x < width; x = end++) {
      const cell = cells[y * width + x];
      while (end < width && cells[y * width + end] === cell) end++;
      if (cell > 0) runs[cell - 1].push(`M${x} ${y}h${end - x}v1H${x}z`);
    }
  }
  const parts = [...PARTS.keys()].filter((part) => runs[part].length > 0);
  const layers = parts.map((part) => {
    const shades = boxes[part].map((box) => {
      const [x, y, across, down] = box.map((value) => value.toFixed(2));
      return html`<rect x="${x}" y="${y}" width="${across}" height="${down}"/>`;
    });
    return html`<g class="series${part}">${shades}<path d="${runs[part].join("")}"/></g>`;
  });
  return html`<svg class="matrix" viewBox="0 0 ${WIDTH} ${HEIGHT}" role="img" aria-label="The matrix in its blocks">
    <g transform="scale(${WIDTH / width} ${HEIGHT / height})">${layers}</g></svg>`;
}
