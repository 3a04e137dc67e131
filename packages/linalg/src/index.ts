export * from "./iterative/index.js";
export * from "./dense/index.js";
export * from "./sparse/index.js";
