import {
  detectContent,
  readAssignment,
  readBoxQp,
  readCover,
  readGraph,
  readProblem,
  readTsp,
} from "@minorant/formats";
import { MinorantError } from "@minorant/matrix";

/** The advice costs several readings, which must not hold up the message about a large file. */
const MOST_BYTES = 2 ** 24;

const USES = {
  problem: [readProblem, 'a problem, for "minorant solve"'],
  graph: [readGraph, 'a graph, for "minorant maxcut" or "minorant theta"'],
  tsp: [readTsp, 'TSPLIB, for "minorant relax tsp"'],
  cover: [readCover, 'set covering, for "minorant relax cover"'],
  assignment: [readAssignment, 'generalised assignment, for "minorant relax gap"'],
  boxqp: [readBoxQp, 'a box QP, for "minorant relax boxqp"'],
} as const;

/** For a file that one reader has refused: a sentence that names the command whose reader accepts it, or "". */
export function suggestCommand(bytes: Uint8Array, name: string): string {
  try {
    const content = bytes.length <= MOST_BYTES && detectContent(bytes, { name });
    if (!content) return "";
    const [read, use] = USES[content];
    read(bytes, { name });
    return ` It can be read as ${use}.`;
  } catch (error) {
    if (error instanceof MinorantError) return "";
    throw error;
  }
}
