// The ground state of a spin glass on a torus, bracketed. With E(s) = Σ wᵢⱼ sᵢsⱼ = Σ wᵢⱼ − 2·cut(s), the semidefinite
// bound on the cut is a floor under the energy, and the best cut is a state near it.
import { Random } from "@minorant/matrix";
import { maxCut } from "@minorant/relaxations";

const side = 20;
const sites = Array.from({ length: side * side }, (_, i) => i);
const right = (i: number) => i - (i % side) + ((i + 1) % side);
const below = (i: number) => (i + side) % sites.length;

export const graph = {
  nodes: sites.length,
  from: [...sites, ...sites],
  to: [...sites.map(right), ...sites.map(below)],
  weights: new Random(1).normalVector(2 * sites.length),
};

const { objective, incumbent, assignment, certificate } = maxCut(graph);
const total = graph.weights.reduce((sum, weight) => sum + weight, 0);

export const spins = assignment;
export const [floor, energy] = [objective, incumbent].map((cut) => (total - 2 * cut) / sites.length);
console.log(`Energy for each spin: ${energy.toFixed(4)} found, and none below ${floor.toFixed(4)} (${certificate})`);
