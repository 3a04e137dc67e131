// Logistic regression along a path of ridge penalties. The penalty is a parameter, so the model is built once.
import { Random } from "@minorant/matrix";
import { hstack, logSumExp, Model, multiply, sumSquares } from "@minorant/modeling";

const random = new Random(1);
export const features = Array.from({ length: 80 }, () => [1, 4 * random.uniform() - 2, 4 * random.uniform() - 2]);
export const labels = features.map(([, u, v]) => (random.uniform() < 1 / (1 + Math.exp(v - 2 * u - 0.5)) ? 1 : -1));

const model = new Model();
const w = model.variable(3);
const penalty = model.parameter();
const margins = multiply(features, w).times(labels);
// log(1 + exp(−margin)) is the log-sum-exp of the row (0, −margin).
const losses = logSumExp(hstack([0, margins.negate()]), { axis: 1 });
model.minimize(losses.sum().plus(sumSquares(w).times(penalty)));

export const path = [10, 1, 0.1].map((value) => {
  penalty.set(value);
  model.solve();
  const right = margins.level().filter((margin) => margin > 0).length;
  console.log(
    `penalty ${value}: weights ${Array.from(w.level(), (entry) => entry.toFixed(3)).join(" ")}, ${right} of 80 right`,
  );
  return { penalty: value, weights: w.level() };
});
