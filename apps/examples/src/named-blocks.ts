// Each job goes to one machine. Without that rule the machines are separate knapsacks, so they are the blocks.
import { decomposeAsync } from "@minorant/decomposition";
import { atMost, binary, dot, equalTo, Model } from "@minorant/modeling";

export const costs = [
  [4, 7, 3, 8, 5, 6],
  [6, 4, 7, 5, 9, 3],
  [9, 8, 6, 9, 7, 8],
];
export const hours = [
  [5, 4, 6, 3, 5, 4],
  [4, 6, 3, 5, 4, 6],
  [3, 3, 4, 4, 3, 5],
];
export const capacity = 9;

const model = new Model();
const x = model.variable([3, 6], binary());
model.constrain(x.sum(0), equalTo(1));
model.constrain(x.times(hours).sum(1), atMost(capacity));
model.minimize(dot(costs, x));

const blocks = model.partition(costs.map((_, i) => ({ name: `machine ${i}`, variables: [x.index(i)] })));
export const result = await decomposeAsync(model.toProblem(), { blocks });
model.setSolution(result);
export const assignment = x.matrix().toRows();
console.log(`The bound is ${result.objective.toFixed(2)}, and the best plan costs ${result.incumbent}:`, assignment);
