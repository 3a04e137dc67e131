import { PassThrough } from "node:stream";
import fc from "fast-check";
import { expect, test } from "vitest";
import { wordsOf } from "../src/commands/words.js";
import { formatLine, parseLine, readLines } from "../src/wire.js";

test("a command is split at blanks outside quotes, and nothing else is special", () => {
  expect(wordsOf(String.raw` run  "a b" 'c "d"' e\ f g"h i"j "" C:\x\y.exe $HOME ; *`)).toEqual([
    ...["run", "a b", 'c "d"', "e f", "gh ij", "", String.raw`C:\x\y.exe`, "$HOME", ";", "*"],
  ]);
  expect(() => wordsOf("run 'a")).toThrow(/never closed/);
  expect(() => wordsOf("  ")).toThrow(/empty/);
});

test("base64 keeps every double, and text every finite one", () => {
  fc.assert(
    fc.property(fc.float64Array(), (point) => {
      expect(parseLine(formatLine({ point }, "base64"))).toEqual({ point });
      const finite = point.filter((x) => Number.isFinite(x) && x !== 0);
      expect(parseLine(formatLine({ finite }, "text"))).toEqual({ finite: Array.from(finite) });
    }),
    { seed: 1 },
  );
  expect(() => parseLine('{"base64": "AAAA"}')).toThrow(/8 bytes/);
});

test("infinity is read as Python and C print it, but not inside a string", () => {
  expect(parseLine('[Infinity, -inf, -nan, "inf \\" NaN"]')).toEqual([Infinity, -Infinity, "NaN", 'inf " NaN']);
});

test("lines are the same however the bytes arrive", () => {
  const bytes = Buffer.from('\ufeff"é"\r\n\n \n[1]\n"unfinished');
  for (let cut = 0; cut <= bytes.length; cut++) {
    const stream = new PassThrough();
    const lines: string[] = [];
    readLines(stream, (line) => lines.push(line), expect.unreachable);
    for (const chunk of [bytes.subarray(0, cut), bytes.subarray(cut)]) stream.emit("data", chunk);
    expect(lines).toEqual(['"é"', "[1]"]);
  }
});
