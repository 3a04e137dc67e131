// Fills in a matrix of low rank from some of its entries, by the least sum of singular values.
import { equalTo, Model, nuclearNorm } from "@minorant/modeling";

export const truth = [1, 2, -1, 1.5, -2, 1].map((u) => [2, 1, -1, 1.5, 1, -2].map((v) => u * v));
const known = truth.flatMap((row, i) => row.map((_, j) => [i, j])).filter(([i, j]) => (i + j) % 6 > 1);

const model = new Model();
const x = model.variable([6, 6]);
model.constrain(x.minus(truth).pick(known), equalTo(0));
model.minimize(nuclearNorm(x));

const { status } = model.solve();
export const completed = x.matrix().toRows();
console.log(`${status}: from ${known.length} of 36 entries`);
for (const row of completed) console.log(row.map((entry) => entry.toFixed(2).padStart(6)).join(""));
