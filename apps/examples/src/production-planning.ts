// How much of each product to make, what another hour in each department is worth, and how far that price holds.
import { Task } from "@minorant/task";

const products = ["chairs", "tables", "shelves"];
const departments = ["sawing", "assembly", "finishing"];

export const task = new Task({ name: "furniture", sense: "maximize" });
task.variables.append(3, { names: products, lower: 0, costs: [45, 80, 30] });
task.constraints.append(3, { names: departments, upper: [400, 450, 600] });
task.matrix.setEntries([
  [1, 4, 2],
  [2, 3, 1.5],
  [1, 2, 1],
]);

task.parameters.set({ method: "simplex" });
export const plan = await task.optimizeAsync();
export const ranges = await task.sensitivity();

console.log(plan.summary());
for (const [j, name] of products.entries()) {
  const { from, to } = ranges.costs[j];
  console.log(
    `${name}: make ${plan.x[j].toFixed(0)}, while their margin is between ${from.toFixed(2)} and ${to.toFixed(2)}`,
  );
}
for (const [i, name] of departments.entries()) {
  const { from, to } = ranges.rows[i].upper;
  console.log(
    `${name}: an hour is worth ${plan.duals[i].toFixed(2)}, from ${from.toFixed(0)} to ${to.toFixed(0)} hours`,
  );
}
