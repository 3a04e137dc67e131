import type { BoundCounts, Inspection } from "@minorant/solver";
import { digits } from "../digits.js";

/** The sizes, the structure and the scaling of a problem, in a few lines. */
export function describeProblem(facts: Inspection): string {
  const { variables, rows, cones, blocks, nonzeros, scaling } = facts;
  const lines = [
    [
      "Problem",
      `${facts.name ? `${facts.name}: ` : ""}${facts.sense} a ${facts.convex ? "" : "non"}convex ${facts.kind}`,
    ],
    ["Variables", describeBounds(variables)],
    ["Constraints", describeBounds(rows)],
    ["Cones", cones.map(({ kind, count }) => `${count} ${kind}`).join(", ")],
    ["Block orders", blocks.join(", ")],
    ["Nonzeros", listCounts(nonzeros)],
    ...Object.entries(scaling).map(([part, sizes]) => [
      `Size of ${part}`,
      sizes ? `${digits(sizes.smallest, 3)} to ${digits(sizes.largest, 3)}` : "",
    ]),
    ...facts.warnings.map((warning) => ["Warning", warning]),
  ];
  return lines
    .filter(([, text]) => text !== "")
    .map(([label, text]) => `${label.padEnd(19)}${text}`)
    .join("\n");
}

function describeBounds({ count, oneSided, ...others }: BoundCounts): string {
  return count === 0 ? "0" : `${count} (${listCounts({ "one-sided": oneSided, ...others })})`;
}

function listCounts(counts: Readonly<Record<string, number>>): string {
  return Object.entries(counts)
    .filter(([, count]) => count > 0)
    .map(([kind, count]) => `${count} ${kind}`)
    .join(", ");
}
