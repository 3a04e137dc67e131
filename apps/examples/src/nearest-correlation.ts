// Correlations that were estimated pair by pair need not form a correlation matrix. This finds the nearest one.
import { equalTo, Model, norm, semidefiniteCone } from "@minorant/modeling";

export const estimates = [
  [1, 0.9, 0.2, -0.4],
  [0.9, 1, 0.8, 0.5],
  [0.2, 0.8, 1, -0.3],
  [-0.4, 0.5, -0.3, 1],
];

const model = new Model();
const x = model.variable([4, 4], semidefiniteCone());
model.constrain(x.diag(), equalTo(1));
model.minimize(norm(x.minus(estimates)));

const { status, objective } = model.solve();
export const nearest = x.matrix().toRows();
console.log(`${status}: the distance is ${objective.toFixed(4)}`);
for (const row of nearest) console.log(row.map((entry) => entry.toFixed(3).padStart(7)).join(""));
