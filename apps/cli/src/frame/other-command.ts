import { MinorantError } from "@minorant/core";
import {
  type Content,
  detectContent,
  readAssignment,
  readBoxQp,
  readCover,
  readGraph,
  readProblem,
  readTsp,
} from "@minorant/formats";

/** The advice costs several readings, which must not hold up the message about a large file. */
const MOST_BYTES = 2 ** 24;

/** Each stands behind a function, so that it is not loaded at the start. */
const READERS = {
  problem: () => readProblem,
  graph: () => readGraph,
  tsp: () => readTsp,
  cover: () => readCover,
  assignment: () => readAssignment,
  boxqp: () => readBoxQp,
};

export const COMMANDS_FOR: Record<Content, string> = {
  problem: 'a problem, for "minorant solve"',
  graph: 'a graph, for "minorant maxcut" or "minorant theta"',
  tsp: 'TSPLIB, for "minorant relax tsp"',
  cover: 'set covering, for "minorant relax cover"',
  assignment: 'generalised assignment, for "minorant relax gap"',
  boxqp: 'a box QP, for "minorant relax boxqp"',
};

/** For a file that one reader has refused: a sentence that names the command whose reader accepts it, or "". */
export function suggestCommand(bytes: Uint8Array, name: string): string {
  try {
    const content = bytes.length <= MOST_BYTES && detectContent(bytes, { name });
    if (!content) return "";
    READERS[content]()(bytes, { name });
    return ` It can be read as ${COMMANDS_FOR[content]}.`;
  } catch (error) {
    if (error instanceof MinorantError) return "";
    throw error;
  }
}
