// A system that switches between two dynamics x' = Ax is stable if one P ≻ 0 has A'P + PA ≺ 0 for both.
// This finds the P of the least condition number that proves a given rate of decay.
import { DenseMatrix } from "@minorant/matrix";
import { largestEigenvalue, Model, multiply, semidefiniteCone } from "@minorant/modeling";

export const dynamics = [
  [
    [-1, 3],
    [0, -2],
  ],
  [
    [-1.5, 1],
    [-1, -0.5],
  ],
];
export const decay = 0.3;

const model = new Model();
const p = model.variable([2, 2], semidefiniteCone());
model.constrain(p.minus(DenseMatrix.identity(2)), semidefiniteCone());
for (const a of dynamics) {
  const pa = multiply(p, a);
  model.constrain(
    pa
      .plus(pa.transpose())
      .plus(p.times(2 * decay))
      .negate(),
    semidefiniteCone(),
  );
}
model.minimize(largestEigenvalue(p));

export const { status, objective } = model.solve();
export const certificate = p.matrix().toRows();
console.log(`${status}: |x(t)| ≤ ${Math.sqrt(objective).toFixed(3)}·exp(−${decay}t)·|x(0)|, whatever the switching`);
