import { expect, it } from "vitest";
import { file, minorantJson } from "./run.js";

it("solve hands a linear program to the simplex method where the interior-point method fails", () => {
  // Each variable is at least 1 + 15 times the sum of those before it. The least are the powers of 16.
  const names = Array.from({ length: 40 }, (_, j) => `x${j}`);
  const rows = names.map((name, i) => `${[name, ...names.slice(0, i)].join(" - 15 ")} >= 1`);
  const path = file("growth.lp", `Minimize\n${names.join(" + ")}\nSubject To\n${rows.join("\n")}\nEnd\n`);
  const result = minorantJson(`solve ${path}`);
  expect(result).toMatchObject({ code: 0, status: "optimal", method: "simplex" });
  expect(result.objective / (16 ** 40 / 15)).toBeCloseTo(1, 9);
  expect(result).not.toHaveProperty("basis");
});
