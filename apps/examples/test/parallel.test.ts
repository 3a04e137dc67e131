import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { SparseBuilder } from "@minorant/matrix";
import { solve } from "@minorant/solver";
import { expect, it } from "vitest";
import { plants, SHORTAGE_PRICE, scenarios } from "../src/capacity-model.js";

it("plans capacity on threads at the cost of the linear program with all scenarios in it", () => {
  const hours = scenarios.flat();
  const matrix = new SparseBuilder();
  const costs = plants.map(({ capital }) => capital);
  const lower: number[] = [];
  for (const { demand, availability } of hours) {
    const balance = lower.push(demand) - 1;
    matrix.add(balance, costs.push(SHORTAGE_PRICE / hours.length) - 1, 1);
    for (const [j, { running }] of plants.entries()) {
      const [output, limit] = [costs.push(running / hours.length) - 1, lower.push(0) - 1];
      matrix.add(balance, output, 1);
      matrix.add(limit, output, -1);
      matrix.add(limit, j, availability[j]);
    }
  }
  const { objective } = solve({ costs, lower: 0, rows: { matrix: matrix.build(lower.length, costs.length), lower } });
  const program = fileURLToPath(new URL("../dist/capacity-planning.js", import.meta.url));
  const printed = execFileSync(process.execPath, [program], { encoding: "utf8" });
  expect(Number(printed.match(/^optimal: expected cost (\S+)/)?.[1])).toBeCloseTo(objective, 1);
});
