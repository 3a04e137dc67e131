export { chartSvg } from "./chart.js";
export { boundsChart, gapChart, type Moment, otherSide } from "./charts.js";
export { type Html, html } from "./html.js";
export { matrixPicture, matrixSvg } from "./matrix.js";
export { factTable, reportPage } from "./page.js";
export { STYLE } from "./style.js";
