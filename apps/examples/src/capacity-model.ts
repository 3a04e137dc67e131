// A two-stage stochastic program, as a module for `minorant minimize`. Capacities are bought now. Then the weather and
// the demand of one scenario come true, and each hour is served by the cheapest plants first.
import { Random } from "@minorant/matrix";
import type { ModuleProblem } from "@minorant/parallel";

/** In the order of their running costs. Both costs are for one unit and one hour. */
export const plants = [
  { name: "wind", capital: 9, running: 0 },
  { name: "hydro", capital: 30, running: 4 },
  { name: "gas", capital: 12, running: 45 },
  { name: "turbine", capital: 5, running: 110 },
];
export const SHORTAGE_PRICE = 600;
const SCENARIOS = 16;
const HOURS = 12;

// Every thread and machine loads this module and must get the same data, so the generator is seeded.
const random = new Random(1);
export const scenarios = Array.from({ length: SCENARIOS }, () => {
  const [growth, windiness, rain] = [random.uniform(0.8, 1.3), random.uniform(0.2, 1), random.uniform(0.6, 1)];
  return Array.from({ length: HOURS }, (_, hour) => ({
    demand: growth * (100 + 35 * Math.sin((2 * Math.PI * hour) / HOURS)),
    availability: [windiness * random.uniform(), rain, 1, 1],
  }));
});

/** The second stage: the mean cost of an hour. One more unit of a plant saves the hour's price less its running cost. */
function recourse(hours: (typeof scenarios)[number], capacities: Float64Array) {
  const subgradient = new Float64Array(plants.length);
  let value = 0;
  let shortage = 0;
  for (const { demand, availability } of hours) {
    let missing = demand;
    let price = SHORTAGE_PRICE;
    for (const [j, { running }] of plants.entries()) {
      const output = Math.min(missing, availability[j] * capacities[j]);
      value += (running * output) / HOURS;
      missing -= output;
      if (missing === 0) price = Math.min(price, running);
    }
    for (const [j, { running }] of plants.entries()) {
      subgradient[j] -= (availability[j] * Math.max(0, price - running)) / HOURS;
    }
    shortage += missing / HOURS;
  }
  return { value: value + SHORTAGE_PRICE * shortage, subgradient };
}

export default {
  dimension: plants.length,
  lower: 0,
  costs: plants.map(({ capital }) => capital),
  functions: scenarios.map((hours) => ({ factor: 1 / SCENARIOS, evaluate: (y: Float64Array) => recourse(hours, y) })),
} satisfies ModuleProblem;
