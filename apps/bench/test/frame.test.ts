import { describe, expect, it, vi } from "vitest";
import { sizesFrom } from "../src/benchmark.js";
import { lap, meansByMethod } from "../src/rivals.js";
import { formatSeconds, formatTable } from "../src/table.js";

describe("the frame of the benchmarks", () => {
  it("lays out a Markdown table", () => {
    expect(
      formatTable(
        ["Case", "Calls"],
        [
          ["a", 1234],
          ["longer", 1 / 3],
        ],
      ).split("\n"),
    ).toEqual(["| Case   | Calls |", "| ------ | ----: |", "| a      |  1234 |", "| longer | 0.333 |"]);
  });

  it("chooses a unit of time", () => {
    expect([2.5e-6, 0.0123, 1234].map(formatSeconds)).toEqual(["2.50 µs", "12.3 ms", "1234 s"]);
  });

  it("charges a rival for the time that its process took", () => {
    const clock = vi.spyOn(performance, "now").mockReturnValueOnce(1000).mockReturnValueOnce(8000);
    const rival = { name: "", program: process.execPath, args: () => ["--print", "'is 42'"], objective: /is (\d+)/ };
    const result = lap(rival, "", ".", 60);
    clock.mockRestore();
    expect(result).toEqual({ seconds: 7, objective: 42, isStopped: false, isRough: false });
  });

  it("keeps low-rank runs out of the interior-point mean", () => {
    const ratios = [
      ["interior", 0.5],
      ["lowrank", 30],
      ["interior", 8],
      ["interior", Number.NaN],
    ] as const;
    expect(meansByMethod(ratios.map(([method, ratio]) => ({ method, ratio })))).toEqual([
      expect.stringContaining("interior, over 2: 2.00×"),
      expect.stringContaining("lowrank, over 1: 30.0×"),
    ]);
  });

  it("reads sizes", () => {
    expect(sizesFrom([], [8])).toEqual([8]);
    expect(sizesFrom(["3", "40"], [8])).toEqual([3, 40]);
    expect(() => sizesFrom(["1e3"], [8])).toThrow('got "1e3"');
  });
});
