import { type Html, html } from "@minorant/app-common/report";

/** The width of every picture. */
export const WIDTH = 720;

/** A picture brings its own background, so it stays readable where the page's theme is not that of the system. */
const STYLE = html`
text { fill: #4b5565; font: 13px system-ui, sans-serif; } .strong { fill: #1c2330; font-weight: 600; }
.paper { fill: #fff; } .paper, line { stroke: #dde2ea; } .faint { color: #7c8798; }
.series0 { color: #2468c4; } .series1 { color: #bf5a08; } .series2 { color: #7346b8; }
polyline { fill: none; stroke: currentColor; stroke-width: 2; stroke-linejoin: round; } .thin { stroke-width: 0.8; }
circle, .solid, .matrix g { fill: currentColor; } .matrix rect { opacity: 0.16; }
@media (prefers-color-scheme: dark) {
  text { fill: #aab4c3; } .strong { fill: #e4e8ef; } .paper { fill: #1d222b; } .paper, line { stroke: #38414f; }
  .series0 { color: #6ba6f5; } .series1 { color: #f29b4b; } .series2 { color: #b794f0; }
}
`;

export type Key = readonly [style: string, label: string];

/** A whole SVG file. The title stands above the `height` of the content, and the legend below it. */
export function picture(title: string, height: number, content: Html, legend: readonly Key[]): string {
  const [above, below] = [44, 40];
  const whole = above + height + below;
  // Letters have about this width, which is near enough to space a legend.
  const widths = legend.map(([, label]) => 7 * label.length + 36);
  const sum = (values: number[]) => values.reduce((a, b) => a + b, 0);
  const keys = legend.map(([style, label], k) => {
    const x = (WIDTH - sum(widths)) / 2 + sum(widths.slice(0, k)) + 12;
    return html`<circle class="${style}" cx="${x}" cy="${whole - 21}" r="5"/><text x="${x + 11}" y="${whole - 16}">${label}</text>`;
  });
  return html`<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${whole}" viewBox="0 0 ${WIDTH} ${whole}" role="img">
<title>${title}</title>
<style>${STYLE}</style>
<rect class="paper" x="0.5" y="0.5" width="${WIDTH - 1}" height="${whole - 1}" rx="8"/>
<text class="strong" x="20" y="28">${title}</text>
<g transform="translate(0 ${above})">${content}</g>
${keys}
</svg>
`.text;
}

/** Puts an SVG with a view box of its own into a rectangle. */
export function place(svg: Html, x: number, y: number, width: number, height: number): Html {
  return html`<svg x="${x}" y="${y}" width="${width}" height="${height}" aria-hidden="true">${svg}</svg>`;
}
