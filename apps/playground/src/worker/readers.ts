import { conicJob, functionJob, type Job, locateError, problemOfModule } from "@minorant/app-common";
import { LAGRANGIAN_READERS, maxCutJob, quadraticJob, thetaJob, tspJob } from "@minorant/app-common/relaxations";
import {
  type Content,
  detectContent,
  type Graph,
  ParseError,
  readBoxQp,
  readGraph,
  readProblem,
  readTsp,
  smpsPartOfName,
} from "@minorant/formats";
import { optimizeAsync } from "@minorant/integer";
import { hasLogic, NonconvexError } from "@minorant/problem";
import { minimizeAsync } from "@minorant/solver";
import { isModule, KINDS, type Kind } from "../settings.js";
import { readBlocks } from "./blocks.js";
import type { Input } from "./input.js";
import { drawingCut, drawingOneTree } from "./pictures.js";
import { watchedSearch } from "./watched-search.js";

const KIND_OF: Record<Content, Kind> = {
  problem: "conic",
  graph: "maxcut",
  tsp: "tsp",
  cover: "cover",
  assignment: "gap",
  boxqp: "boxqp",
};

export function detectKind(bytes: Uint8Array, name: string): Kind {
  if (isModule(name)) return "function";
  if (smpsPartOfName(name)) return "blocks";
  const content = detectContent(bytes, { name });
  if (content) return KIND_OF[content];
  throw new ParseError(
    "The file is in none of the formats. Choose its task in the settings to see where it fails.",
    name,
  );
}

/** From a file to its job, for each kind. */
export const READERS: Record<Kind, (input: Input) => Job | Promise<Job>> = {
  conic: readConic,
  blocks: readBlocks,
  maxcut(input) {
    const graph = graphOf(input);
    return drawingCut(maxCutJob(graph, { cuts: input.settings.cycles ? "cycles" : undefined }), graph, input.draw);
  },
  theta: (input) => thetaJob(graphOf(input), input.settings.complement ?? false),
  tsp({ bytes, reading, draw }) {
    const instance = readTsp(bytes, reading);
    return drawingOneTree(tspJob(instance), instance, draw);
  },
  cover: ({ bytes, reading, settings }) => LAGRANGIAN_READERS.cover(bytes, { ...reading, layout: settings.layout }),
  gap: ({ bytes, reading }) => LAGRANGIAN_READERS.gap(bytes, reading),
  boxqp: ({ bytes, reading }) => quadraticJob("boxqp", readBoxQp(bytes, reading)),
  qqp: ({ bytes, reading }) => quadraticJob("qqp", readProblem(bytes, reading)),
  async function({ exported, reading }) {
    const problem = await problemOfModule(reading.name, async () => ({ default: exported }));
    return functionJob(problem, (options) => minimizeAsync(problem, options));
  },
};

function graphOf({ bytes, reading, settings: { header, sumRepeats } }: Input): Graph {
  return readGraph(bytes, { ...reading, header: header && header === "yes", sumRepeats });
}

function readConic({ bytes, reading, settings: { method, relax = false } }: Input): Job {
  const quadraticLines = new Map<number | undefined, number>();
  const read = readProblem(bytes, { ...reading, onQuadratic: (row, line) => quadraticLines.set(row, line) });
  return conicJob(read, relax, async (problem, options) => {
    const usesHighs = method === "simplex" || problem.integers.length > 0 || hasLogic(problem);
    try {
      if (usesHighs) return await watchedSearch(problem, method, options);
      const { basis: _, ...solution } = await optimizeAsync(problem, { ...options, method });
      return solution;
    } catch (error) {
      if (error instanceof NonconvexError) error.message += ` The task "${KINDS.qqp}" takes it.`;
      throw locateError(error, reading.name, quadraticLines);
    }
  });
}
