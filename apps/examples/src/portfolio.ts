// The portfolio of the best expected return whose risk stays below a limit, and which holds at most three assets.
import { atMost, binary, dot, equalTo, Model, multiply, nonnegative, secondOrderCone, stack } from "@minorant/modeling";

export const returns = [0.11, 0.08, 0.13, 0.05, 0.09, 0.12, 0.06];
/** The exposures to two factors. With the assets' own risks, the covariance is F'F + diag(own)². */
export const exposures = [
  [0.14, 0.06, 0.2, 0.01, 0.09, 0.12, -0.03],
  [0.02, 0.08, -0.05, 0.03, -0.07, 0.13, 0.04],
];
export const ownRisks = [0.12, 0.08, 0.17, 0.03, 0.1, 0.14, 0.07];
export const riskLimit = 0.11;
const assetLimit = 3;

const model = new Model();
const x = model.variable(returns.length, nonnegative(), { name: "weight" });
const held = model.variable(returns.length, binary(), { name: "held" });
model.constrain(x.sum(), equalTo(1));
model.constrain(stack([riskLimit, multiply(exposures, x), x.times(ownRisks)]), secondOrderCone());
model.constrain(x, atMost(held));
model.constrain(held.sum(), atMost(assetLimit));
model.maximize(dot(returns, x));

export const { status, objective } = await model.solveAsync();
export const weights = x.level();
console.log(`${status}: an expected return of ${(100 * objective).toFixed(2)}%`);
for (const [asset, chosen] of held.level().entries()) {
  if (chosen) console.log(`asset ${asset}: ${(100 * weights[asset]).toFixed(1)}%`);
}
