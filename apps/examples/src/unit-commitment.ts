// Unit commitment by decomposition. Prices on the demand of each hour let every plant plan alone. The best prices give
// a lower bound on the cost, and the recovered primal says how much each plant should run.
import { BundleSolver, type Oracle } from "@minorant/solver";

export interface Plant {
  readonly name: string;
  readonly least: number;
  readonly most: number;
  readonly unitCost: number;
  readonly startCost: number;
}

export const demand = [120, 210, 330, 260];
export const plants: Plant[] = [
  { name: "coal", least: 80, most: 200, unitCost: 20, startCost: 3000 },
  { name: "gas", least: 30, most: 120, unitCost: 35, startCost: 500 },
  { name: "turbine", least: 10, most: 60, unitCost: 70, startCost: 50 },
];

/** The plant's greatest profit at given prices, by dynamic programming over off and on. Its output is the subgradient. */
function plantOracle({ least, most, unitCost, startCost }: Plant): Oracle<number[]> {
  return {
    evaluate(prices) {
      let off = { profit: 0, output: [] as number[] };
      let on = { profit: -Infinity, output: [] as number[] };
      for (const price of prices) {
        const level = price > unitCost ? most : least;
        const beforeOff = on.profit > off.profit ? on : off;
        const beforeOn = on.profit > off.profit - startCost ? on : { ...off, profit: off.profit - startCost };
        off = { profit: beforeOff.profit, output: [...beforeOff.output, 0] };
        on = { profit: beforeOn.profit + level * (price - unitCost), output: [...beforeOn.output, level] };
      }
      const { profit, output } = on.profit > off.profit ? on : off;
      return { value: profit, subgradient: output, primal: output };
    },
  };
}

// Minimise Σ profit(prices) − demand'prices, the negated dual function.
const solver = new BundleSolver({ dimension: demand.length, lower: 0, costs: demand.map((amount) => -amount) });
const handles = plants.map((plant) => solver.addFunction(plantOracle(plant), { name: plant.name }));
const result = solver.solve({ tolerance: 1e-8 });

export const bound = -result.value;
export const outputs = handles.map((handle) => handle.approximatePrimal() ?? []);

const row = (numbers: ArrayLike<number>) => Array.from(numbers, (x) => x.toFixed(1).padStart(7)).join("");
console.log(`${result.status}: no schedule costs less than ${bound.toFixed(2)}`);
console.log(`prices  ${row(result.point)}`);
for (const [k, { name }] of plants.entries()) console.log(`${name.padEnd(8)}${row(outputs[k])}`);
