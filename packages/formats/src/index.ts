export type { Graph, GraphOptions } from "./graph/graph.js";
export { readGraph } from "./graph/read.js";
export { ParseError, printable, UnsupportedError } from "./input/errors.js";
export { DEFAULT_LIMITS, type Limits, type ReadOptions, type Source } from "./input/options.js";
export { readMps } from "./mps/read.js";
export { readSdpa } from "./sdpa/read.js";
