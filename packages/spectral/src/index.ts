export type { TraceOptions } from "./form/convert.js";
