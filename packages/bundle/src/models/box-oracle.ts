import { InputError } from "@minorant/core";
import type { ModelBlock } from "@minorant/qp";
import type {
  Center,
  Cut,
  CuttingModel,
  Evaluation,
  ModelChange,
  OracleHint,
  PreparedChange,
  StructuredFunction,
} from "../interfaces.js";
import type { Oracle } from "../oracle.js";
import { PolyhedralModel } from "./polyhedral.js";
import { type Reading, VALUE_SLACK } from "./response.js";
import { type Box, boxSupport } from "./support.js";

/** The support function of a box, evaluated by an oracle that attaches primals of its own. */
export interface BoxOracle<Primal> extends Box, Pick<Oracle<Primal>, "evaluate"> {
  /** The primal that belongs to a point of the box. It gives the recovered primal. */
  primalAt?(x: Float64Array): Primal;
}

/** The box's exact model, with the oracle's values and primals. */
class BoxOracleModel<Primal> implements CuttingModel<Primal, Box, Reading<Primal>> {
  constructor(
    private readonly oracle: BoxOracle<Primal>,
    private readonly reader: PolyhedralModel<Primal>,
    private readonly exact: CuttingModel<Float64Array, Box>,
  ) {}

  query(point: Float64Array, hint: OracleHint): Reading<Primal> | Promise<Reading<Primal>> {
    return this.reader.query(point, hint);
  }

  receive(point: Float64Array, { value, cuts }: Reading<Primal>): Evaluation<Primal> {
    const hint = { relativePrecision: 0, nullStepBound: Infinity };
    const box = this.exact.receive(point, this.exact.query(point, hint));
    if (!(Math.abs(value - box.value) <= VALUE_SLACK * (1 + Math.abs(box.value)))) {
      throw new InputError(`the value is ${value}, but the maximum over its box is ${box.value}.`);
    }
    return { value: box.value, cut: { ...box.cut, primal: cuts[0].primal } };
  }

  update(isDescentStep: boolean): void {
    this.exact.update(isDescentStep);
  }

  blocks(center: Center): readonly ModelBlock[] {
    return this.exact.blocks(center);
  }

  setMultipliers(multipliers: readonly Float64Array[]): void {
    this.exact.setMultipliers(multipliers);
  }

  aggregate(): Cut<Primal> | undefined {
    const cut = this.exact.aggregate();
    return cut && { ...cut, primal: cut.primal && this.oracle.primalAt?.(cut.primal.slice()) };
  }

  reset(): void {
    this.exact.reset();
  }

  clearAggregates(): void {
    this.exact.clearAggregates();
  }

  prepareChange(change: ModelChange<Box>): PreparedChange {
    return this.exact.prepareChange(change);
  }
}

/** Like `boxSupport`, but `evaluate` finds the maximiser. Its value is checked against the box. */
export function boxOracle<Primal>(oracle: BoxOracle<Primal>): StructuredFunction<Primal, Box> {
  if (typeof oracle?.evaluate !== "function") throw new InputError("A box oracle needs an evaluate method.");
  return {
    createModel(context) {
      const exact = boxSupport(oracle).createModel(context);
      return new BoxOracleModel(oracle, new PolyhedralModel(oracle, context), exact);
    },
  };
}
