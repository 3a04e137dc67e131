import { describeStatus, type Outcome, variableFacts } from "@minorant/app-common";
import { maxCutJob } from "@minorant/app-common/relaxations";
import { boundsChart } from "@minorant/app-common/report";
import { readGraph } from "@minorant/formats";
import { expect, test } from "vitest";

const pentagon = (weight: number) =>
  readGraph(`5 5\n${[1, 2, 3, 4, 5].map((i) => `${i} ${(i % 5) + 1} ${weight}`).join("\n")}\n`);

test("a cut that is proven to be a maximum one is green, however the relaxation has ended", async () => {
  const colorOf = async (weight: number) => {
    const outcome = await maxCutJob(pentagon(weight), {}).run({});
    return describeStatus({ ...outcome, solution: { ...outcome.solution, status: "near_optimal" } })[0];
  };
  // The bound is 4.52 times the weight and the cut 4 times, which leaves room for a better cut at the weight 2.
  expect([await colorOf(1), await colorOf(2)]).toEqual(["green", "yellow"]);
});

test("the chart of a max-cut does not call its unproven values bounds", async () => {
  const { solution, labels } = await maxCutJob(pentagon(1), {}).run({});
  expect(labels.objective).toBe("upper bound");
  expect(boundsChart([solution], labels).text).not.toMatch(/bound/i);
});

test("noise shows as 0 and says so, but a small value beside a huge one stays", () => {
  const shown = (values: number[]) => variableFacts({ variables: { values } } as unknown as Outcome, 9);
  expect(shown([1e9, 0.5, -3e-10])?.facts.map(([, value]) => value)).toEqual(["1000000000", "0.5", "0"]);
  expect(shown([2e-10])?.title).toBe("Variables (sizes up to 1.0e-7 count as 0)");
  expect(shown([1, 0])?.title).toBe("Variables");
});
