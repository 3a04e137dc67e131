// Each function here wraps a job, so that its run also draws what it finds.
import type { Job } from "@minorant/app-common";
import type { Graph, TspInstance } from "@minorant/formats";
import type { LagrangianClaim, LagrangianOptions } from "@minorant/relaxations";
import type { Layer, Picture } from "../protocol.js";
import { embed, hopCounter } from "./embedding.js";
import { lightestOneTree } from "./one-tree.js";

export type Draw = (picture: Picture) => void;

/** Beyond these sizes a picture is a smear, and making it would hold up the run. */
const MOST = { nodes: 25_000, edges: 60_000, cities: 5000 };
/** A 1-tree is drawn after this many milliseconds, or after so many times as long as the last one took. */
const PACE = { milliseconds: 100, factor: 10 };

const range = (count: number) => Array.from({ length: count }, (_, k) => k);

function layer(shape: Layer["shape"], label: string, style: string, nodes: number[], weight = 1): Layer {
  return { shape, label, style, nodes, weight };
}

export function drawingCut(job: Job, graph: Graph, draw: Draw): Job {
  const { nodes, from, to } = graph;
  if (nodes > MOST.nodes || from.length > MOST.edges) return job;
  const edges = (holds: (i: number, j: number) => boolean) =>
    range(from.length).flatMap((k) => (holds(from[k], to[k]) ? [from[k], to[k]] : []));
  return {
    ...job,
    async run(options) {
      const points = embed(nodes, hopCounter(graph));
      const plain = [
        layer(
          "edges",
          "edge",
          "pale",
          edges(() => true),
        ),
        layer("nodes", "node", "plain", range(nodes)),
      ];
      draw({ title: "The graph", points, layers: plain });
      const outcome = await job.run(options);
      const sides = outcome.solution.extras?.assignment as Int8Array;
      const side = (sign: number) => range(nodes).filter((i) => sides[i] === sign);
      const layers = [
        layer(
          "edges",
          "edge within a side",
          "pale",
          edges((i, j) => sides[i] === sides[j]),
          0.6,
        ),
        layer(
          "edges",
          "edge in the cut",
          "plain",
          edges((i, j) => sides[i] !== sides[j]),
          1.2,
        ),
        layer("nodes", "one side", "series0", side(1), 1.3),
        layer("nodes", "the other side", "series1", side(-1), 1.3),
      ];
      draw({ title: "The best cut", points, layers });
      return outcome;
    },
  };
}

export function drawingOneTree(job: Job<LagrangianOptions>, instance: TspInstance, draw: Draw): Job {
  const { cities } = instance;
  if (cities < 3 || cities > MOST.cities) return job;
  const points = placeCities(instance);
  const show = ({ multipliers, solution = new Int32Array(0) }: LagrangianClaim) => {
    const tree = lightestOneTree(instance, multipliers);
    const degrees = new Int32Array(cities);
    for (const city of tree) degrees[city]++;
    const tour = Array.from(solution).flatMap((city, k) => [city, solution[(k + 1) % cities]]);
    const layers = [
      layer("edges", "best tour", "series1 band", tour, 4.5),
      layer("edges", "1-tree", "series0", tree, 1.3),
      layer(
        "nodes",
        "city of degree 2",
        "series0",
        range(cities).filter((i) => degrees[i] === 2),
        0.6,
      ),
      layer(
        "nodes",
        "leaf or fork",
        "strong",
        range(cities).filter((i) => degrees[i] !== 2),
      ),
    ];
    draw({ title: "The 1-tree of the bound, and the best tour", points, layers });
  };
  return {
    ...job,
    async run(options) {
      let due = 0;
      const onSnapshot = (capture: () => LagrangianClaim) => {
        const before = performance.now();
        if (before < due) return;
        show(capture());
        due = performance.now() + Math.max(PACE.milliseconds, PACE.factor * (performance.now() - before));
      };
      const outcome = await job.run({ ...options, onSnapshot });
      const { x, extras } = outcome.solution;
      if (x) show({ multipliers: x, solution: extras?.tour as Int32Array });
      return outcome;
    },
  };
}

function placeCities({ cities, coordinates, metric, distance }: TspInstance): Float64Array {
  if (!coordinates)
    return embed(cities, (i) => Float64Array.from(range(cities), (j) => (i === j ? 0 : distance(i, j))));
  const stride = coordinates.length / cities;
  // GEO gives the latitude first.
  const axes = metric === "GEO" ? [1, 0] : [0, 1];
  return Float64Array.from(range(2 * cities), (k) => coordinates[stride * (k >> 1) + axes[k & 1]]);
}
