import { expect, test } from "vitest";
import { contentOf, file, minorant, minorantJson } from "./run.js";

const model = file("named.lp", "max\n 3 x + 2 y\nst\n wood: x + y <= 4\n paint: x <= 3\nend\n");

test("a solution names its variables and rows", () => {
  expect(JSON.parse(minorant(`solve ${model} --solution -`).stdout)).toMatchObject({
    variableNames: ["x", "y"],
    x: [expect.closeTo(3), expect.closeTo(1)],
    rowNames: ["wood", "paint"],
    duals: { rows: [expect.closeTo(2), expect.closeTo(1)] },
  });
});

test.each(["solve missing.lp --solution -", `solve ${model} --tol 7 --solution=-`])("%s prints JSON", (line) => {
  const { code, stdout } = minorant(line);
  expect({ code, ...JSON.parse(stdout) }).toMatchObject({ code: 2, status: "invalid_input", objective: null });
});

test("a stored solution is a start, if it fits", () => {
  minorant(`solve ${model} --solution first.json`);
  const again = minorantJson(`solve ${model} --start first.json`);
  expect(again.objective).toBeCloseTo(11, 6);
  expect(again.iterations).toBeLessThan(JSON.parse(contentOf("first.json")).iterations);
  const other = file("other.lp", "max\n x\nst\n x <= 3\nend\n");
  expect(minorantJson(`solve ${other} --start first.json`).message).toMatch(/first.json: The start has no point/);
});
