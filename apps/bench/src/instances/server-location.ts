import { Random, SparseBuilder } from "@minorant/matrix";
import { createProblem, createStochasticProgram, type StochasticProgram } from "@minorant/problem";

/** The cost of a unit of load beyond a server's capacity. */
const OVERLOAD = 1000;

/**
 * Stochastic server location, after Ntaimo and Sen. Servers are opened first. Then each client turns up with the
 * probability 1/2, and must be given to one server, where it earns as much as it adds to the load.
 */
export function serverLocation(servers: number, clients: number, scenarios: number): StochasticProgram {
  const random = new Random(1);
  const list = <Entry>(length: number, entry: (k: number) => Entry) => Array.from({ length }, (_, k) => entry(k));
  const loads = list(clients * servers, () => 1 + random.integer(25));
  const binaries = servers + loads.length;
  const matrix = new SparseBuilder();
  for (let s = 0; s < servers; s++) {
    matrix.add(s, s, -4 * clients);
    matrix.add(s, binaries + s, -1);
  }
  loads.forEach((load, k) => {
    matrix.add(k % servers, servers + k, load);
    matrix.add(servers + Math.floor(k / servers), servers + k, 1);
  });
  const core = createProblem({
    costs: [
      ...list(servers, () => 40 + random.integer(41)),
      ...loads.map((load) => -load),
      ...list(servers, () => OVERLOAD),
    ],
    lower: 0,
    upper: list(binaries + servers, (j) => (j < binaries ? 1 : Infinity)),
    integers: list(binaries, (j) => j),
    rows: {
      matrix: matrix.build(servers + clients, binaries + servers),
      lower: list(servers + clients, (i) => (i < servers ? -Infinity : 1)),
      upper: list(servers + clients, (i) => (i < servers ? 0 : 1)),
    },
  });
  const turnout = () => Object.fromEntries(list(clients, (c) => [servers + c, random.integer(2)]));
  return createStochasticProgram({
    core,
    stages: [{ variables: list(servers, (s) => s) }, {}],
    scenarios: list(scenarios, () => ({ sides: turnout() })),
  });
}
