export type { SymmetricOperator } from "./operator.js";
