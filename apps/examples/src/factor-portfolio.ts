// The efficient frontier of a portfolio whose covariance is F'ΣF + D: a few common factors, and each asset's own risk.
import { dot, equalTo, Model, multiply, nonnegative, quadForm, sumSquares } from "@minorant/modeling";

export const returns = [0.12, 0.1, 0.07, 0.05, 0.03];
export const exposures = [
  [1.3, 1, 0.8, 0.4, 0.1],
  [0.6, -0.4, 0.2, -0.3, 0.1],
];
export const factorCovariance = [
  [0.03, 0.005],
  [0.005, 0.02],
];
export const ownRisks = [0.2, 0.15, 0.1, 0.08, 0.03];

const model = new Model();
const aversion = model.parameter();
const w = model.variable(5, nonnegative());
const risk = quadForm(multiply(exposures, w), factorCovariance).plus(sumSquares(w.times(ownRisks)));
model.constrain(w.sum(), equalTo(1));
model.maximize(dot(returns, w).minus(risk.times(aversion)));

export const frontier = [0.25, 0.5, 1, 2, 4, 8].map((gamma) => {
  aversion.set(gamma);
  const { status } = model.solve();
  console.log(`${status}: return ${dot(returns, w).value().toFixed(4)}, risk ${Math.sqrt(risk.value()).toFixed(4)}`);
  return { gamma, weights: w.level() };
});
