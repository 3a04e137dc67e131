import type { Settings } from "../settings.js";
import bakery from "./bakery.lp?raw";
import circle from "./circle.mjs?raw";
import { cities, covering, lattice, lotSizing, mixingChain, transport } from "./files.js";
import robustFit from "./robust-fit.mjs?raw";

export interface Example {
  readonly title: string;
  /** The method that it shows. */
  readonly method: string;
  readonly about: string;
  readonly fileName: string;
  readonly settings?: Settings;
  text(): string;
}

/** Short enough to read whole, so they open in the editor. */
export const STARTERS: readonly Example[] = [
  {
    title: "Type a linear program",
    method: "In the LP format",
    about: "Change this problem, or paste your own. It may have integer variables and a quadratic objective.",
    fileName: "problem.lp",
    text: () => bakery,
  },
  {
    title: "Type a script",
    method: "In JavaScript, with the library",
    about: "A script exports a problem for the page to solve, or calls the library itself and prints with console.log.",
    fileName: "script.mjs",
    text: () => circle,
  },
];

export const EXAMPLES: readonly Example[] = [
  {
    title: "Travelling salesman",
    method: "Held–Karp bound by the bundle method",
    about:
      "No tour is shorter than the lightest 1-tree. Penalties on its leaves and forks bend the tree towards a tour, and raise the bound.",
    fileName: "cities.tsp",
    text: () => cities(600),
  },
  {
    title: "Max-cut",
    method: "Low-rank semidefinite programming",
    about:
      "Split the nodes so that as many edges as possible run between the sides. A semidefinite relaxation bounds every cut, and its solution is rounded to a good one.",
    fileName: "mesh.txt",
    text: () => lattice(48, 24, 0.7, [1]),
  },
  {
    title: "Spin glass",
    method: "Max-cut, tightened by odd cycles",
    about:
      "The ground state of a magnet with random bonds is a maximum cut. Odd-cycle inequalities press the semidefinite bound down to it.",
    fileName: "spin-glass.txt",
    settings: { cycles: true },
    text: () => lattice(18, 10, 0, [-1, 1]),
  },
  {
    title: "Transport",
    method: "A linear program by interior point",
    about: "Ship from 40 plants to 300 shops at the least cost. The primal and the dual value meet at the optimum.",
    fileName: "transport.lp",
    text: () => transport(40, 300),
  },
  {
    title: "Production planning",
    method: "Decomposition of a model file",
    about:
      "Eight products share one machine for five weeks. The blocks are found in the matrix: once the machine's time has a price, each product can be planned alone.",
    fileName: "production.lp",
    settings: { kind: "blocks" },
    text: () => lotSizing(8, 5),
  },
  {
    title: "Fastest mixing chain",
    method: "A semidefinite program by interior point",
    about:
      "Choose the probabilities of a random walk on a graph so that it forgets its start soonest. The objective is the size of its second largest eigenvalue.",
    fileName: "mixing.dat-s",
    text: () => mixingChain(120),
  },
  {
    title: "Robust regression",
    method: "A nonsmooth function by the bundle method",
    about:
      "Fit 3,000 samples with outliers by least absolute deviations. The method sees only values and subgradients, so it has only an estimate of the optimum until its cuts surround it.",
    fileName: "robust-fit.mjs",
    text: () => robustFit,
  },
  {
    title: "Set covering",
    method: "Lagrangian relaxation",
    about: "Choose the cheapest columns that cover every row. Prices on the rows give a bound, and guide the search.",
    fileName: "covering.txt",
    text: () => covering(500, 5000, 100),
  },
];
