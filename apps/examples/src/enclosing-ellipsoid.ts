// The ellipsoid {x : ‖Ax + b‖ ≤ 1} of least volume around some points. Its volume is proportional to 1/det A.
import { atMost, logDet, Model, multiply, norm, semidefiniteCone } from "@minorant/modeling";

export const points = [
  [0, 0],
  [4, 0],
  [1, 3],
  [2, 1],
  [1, 1],
];

const model = new Model();
const a = model.variable([2, 2], semidefiniteCone());
const b = model.variable(2);
model.constrain(norm(multiply(points, a).plus(b), 2, { axis: 1 }), atMost(1));
model.maximize(logDet(a));

const { status, objective } = model.solve();
export const area = Math.PI / Math.exp(objective);
console.log(`${status}: the area is ${area.toFixed(4)}`);
