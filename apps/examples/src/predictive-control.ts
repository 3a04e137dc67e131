// Model-predictive control of a cart with a limited force: plan 20 steps ahead, take the first, and plan again.
import { between, equalTo, Model, multiply, sumSquares } from "@minorant/modeling";

export const a = [
  [1, 0.5],
  [0, 1],
];
export const b = [[0.125], [0.5]];
const horizon = 20;

const model = new Model();
const now = model.parameter(2, [10, 0]);
const x = model.variable([2, horizon + 1]);
const u = model.variable([1, horizon], between(-1, 1));
const stateAt = (t: number) => x.transpose().index(t);
model.constrain(stateAt(0), equalTo(now));
model.constrain(x.slice([0, 1]), equalTo(multiply(a, x.slice([0, 0], [2, horizon])).plus(multiply(b, u))));
model.minimize(sumSquares(x).plus(sumSquares(u)));

export const path = Array.from({ length: 25 }, () => {
  const { iterations } = model.solve();
  const [state, force] = [stateAt(0).level(), u.index(0, 0).value()];
  console.log(`position ${state[0].toFixed(3)}, force ${force.toFixed(3)}, ${iterations} iterations`);
  now.set(stateAt(1).level());
  return { state, force, iterations };
});
