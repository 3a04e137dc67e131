import { Random } from "@minorant/matrix";
import { between, dot, equalTo, Model, multiply, nonnegative, sumSquares } from "@minorant/modeling";
import { type Benchmark, sizesFrom } from "../benchmark.js";
import { formatSeconds, printTable } from "../table.js";
import { timed } from "../timing.js";

/** A model with one parameter, and the values that it takes in turn. `next` may read the last solution. */
type Family = () => { model: Model; set(values: number[]): unknown; next(step: number): number[] };

const ROUNDS = 4;

function normalRows(random: Random, rows: number, columns: number, scale: number): number[][] {
  return Array.from({ length: rows }, () => Array.from({ length: columns }, () => scale * random.normal()));
}

/** Model-predictive control in a closed loop: each solve starts where the first input and some noise took the plant. */
function control(states: number, inputs: number, horizon: number): Family {
  const random = new Random(1);
  const drift = normalRows(random, states, states, 0.1 / Math.sqrt(states));
  const a = drift.map((row, i) => row.map((entry, j) => entry + (i === j ? 0.95 : 0)));
  const b = normalRows(random, states, inputs, 0.3);
  const [first] = normalRows(random, 1, states, 3);
  return () => {
    const model = new Model();
    const now = model.parameter(states);
    const x = model.variable([states, horizon + 1]);
    const u = model.variable([inputs, horizon], between(-1, 1));
    model.constrain(x.transpose().index(0), equalTo(now));
    model.constrain(x.slice([0, 1]), equalTo(multiply(a, x.slice([0, 0], [states, horizon])).plus(multiply(b, u))));
    model.minimize(sumSquares(x).plus(sumSquares(u)));
    const next = (step: number) => {
      const noise = new Random(step + 1);
      return step === 0 ? first : Array.from(x.transpose().index(1).level(), (level) => level + 0.3 * noise.normal());
    };
    return { model, set: (values) => now.set(values), next };
  };
}

/** The efficient frontier of a factor model, for aversions to risk from 0.1 to 10. */
function frontier(assets: number, factors: number, points: number): Family {
  const random = new Random(2);
  const exposures = normalRows(random, factors, assets, 0.1);
  const [returns] = normalRows(random, 1, assets, 0.05);
  const ownRisks = returns.map(() => 0.1 + 0.3 * random.uniform());
  return () => {
    const model = new Model();
    const aversion = model.parameter();
    const w = model.variable(assets, nonnegative());
    model.constrain(w.sum(), equalTo(1));
    const risk = sumSquares(multiply(exposures, w)).plus(sumSquares(w.times(ownRisks)));
    model.maximize(dot(returns, w).minus(risk.times(aversion)));
    return { model, set: (values) => aversion.set(values), next: (step) => [0.1 * 100 ** (step / points)] };
  };
}

/** Totals over the steps after the first, in which the two ways take turns. */
function compare(family: Family, steps: number) {
  const kept = family();
  kept.set(kept.next(0));
  kept.model.solve();
  const totals = { building: 0, fresh: 0, again: 0, freshIterations: 0, iterations: 0 };
  for (let step = 1; step <= steps; step++) {
    const values = kept.next(step);
    const built = timed(family);
    const [fresh, again] = [built.result, kept].map(({ model, set }) => {
      return timed(() => {
        set(values);
        return model.solve();
      });
    });
    const difference = Math.abs(fresh.result.objective - again.result.objective);
    if (again.result.status !== "optimal" || !(difference <= 1e-6 * (1 + Math.abs(fresh.result.objective))))
      throw new Error(`The two solves of step ${step} differ by ${difference}.`);
    totals.building += built.seconds;
    totals.fresh += fresh.seconds;
    totals.again += again.seconds;
    totals.freshIterations += fresh.result.iterations;
    totals.iterations += again.result.iterations;
  }
  return totals;
}

export const resolves: Benchmark = {
  name: "resolves",
  summary: "[STEPS]  a solve after a change of a parameter, against the first solve of a new model",
  quick: ["20"],
  run(args) {
    const [steps] = sizesFrom(args, [50]);
    const families = {
      "control: 12 states, 4 inputs, 30 periods": control(12, 4, 30),
      "frontier: 300 assets, 15 factors": frontier(300, 15, steps),
    };
    const table = Object.entries(families).map(([name, family]) => {
      // The first rounds warm the process up.
      const rounds = Array.from({ length: ROUNDS }, () => compare(family, steps));
      const mean = (key: keyof (typeof rounds)[0]) => Math.min(...rounds.map((totals) => totals[key])) / steps;
      const [building, fresh, again] = [mean("building"), mean("fresh"), mean("again")];
      return [
        name,
        ...[building, fresh, again].map(formatSeconds),
        (again / fresh).toFixed(2),
        `${mean("freshIterations").toFixed(1)}, ${mean("iterations").toFixed(1)}`,
      ];
    });
    printTable(
      "Re-solves (means of the fastest round)",
      ["Model", "Stating it", "First solve", "Re-solve", "Re-solve / first", "Iterations of each"],
      table,
    );
  },
};
