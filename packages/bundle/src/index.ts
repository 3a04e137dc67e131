export type {
  Center,
  Cut,
  CuttingModel,
  Evaluation,
  ModelChange,
  ModelContext,
  OracleHint,
  PreparedChange,
  ProximalTerm,
  StepReport,
  StructuredFunction,
  WeightRule,
} from "./interfaces.js";
