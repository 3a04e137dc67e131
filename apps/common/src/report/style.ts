import { Html } from "./html.js";

export const STYLE = new Html(`
:root { color-scheme: light dark; --ink: light-dark(#1c2330, #e4e8ef); --faint: light-dark(#5d6778, #9aa5b5);
  --rule: light-dark(#e1e5ec, #333b48); --card: light-dark(#fff, #1d222b); --page: light-dark(#f4f6f9, #14171d); }
body { margin: 0 auto; padding: 24px; max-width: 1080px; background: var(--page); color: var(--ink);
  font: 15px/1.5 system-ui, sans-serif; overflow-wrap: anywhere; }
h1 { margin: 0 0 6px; font-size: 24px; }
h2 { margin: 0 0 10px; font-size: 16px; }
main { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(420px, 100%), 1fr)); gap: 16px; margin: 20px 0; }
section { padding: 16px 20px; background: var(--card); border: 1px solid var(--rule); border-radius: 8px; }
section:has(.columns, .matrix) { grid-column: 1 / -1; } .columns { columns: 280px; column-gap: 32px; } .columns th { width: 50%; }
table { width: 100%; border-collapse: collapse; font-variant-numeric: tabular-nums; }
th, td { padding: 4px 0; border-top: 1px solid var(--rule); text-align: left; vertical-align: top; }
th { width: 32%; padding-right: 12px; color: var(--faint); font-weight: normal; }
.status { padding: 3px 10px; margin-right: 6px; border-radius: 12px; color: #fff; font-weight: 600; }
.green { background: #1a7f45; } .yellow { background: #96660a; } .red { background: #bd2f2f; }
.bar { width: 40%; } .bar div { height: 12px; margin-top: 5px; border-radius: 2px; background: #2f74d0; }
.note, footer { color: var(--faint); }
svg text { fill: var(--faint); font-size: 13px; } svg line { stroke: var(--rule); }
polyline { fill: none; stroke: currentColor; stroke-width: 2; stroke-linejoin: round; } circle { fill: currentColor; }
.series0 { color: light-dark(#2468c4, #6ba6f5); } .series1 { color: light-dark(#bf5a08, #f29b4b); }
.series2 { color: light-dark(#7346b8, #b794f0); }
.matrix { display: block; margin-bottom: 8px; outline: 1px solid var(--rule); }
.matrix g { fill: currentColor; } .matrix rect { opacity: 0.14; } .matrix path { shape-rendering: crispEdges; }
.legend { margin: 0; text-align: center; } .legend span { margin: 0 10px; } .legend span::before { content: "\\25CF  "; }
@media (max-width: 480px) { body, section { padding: 14px; } h1 { font-size: 21px; } svg text { font-size: 16px; }
  .chart { overflow: visible; } }
`);
