import { EventEmitter } from "node:events";
import type { Readable } from "node:stream";
import fc from "fast-check";
import { expect, test } from "vitest";
import { formatMessage, readMessages } from "../src/frame/messages.js";

test("messages arrive whole, however the stream cuts them", () => {
  const message = fc.record({ text: fc.string({ unit: "grapheme" }), lists: fc.array(fc.float64Array()) });
  const property = fc.property(fc.array(message), fc.integer({ min: 1, max: 300 }), (sent, size) => {
    const bytes = Buffer.concat(sent.flatMap(formatMessage));
    const [stream, heard] = [new EventEmitter(), [] as unknown[]];
    readMessages(stream as Readable, (found) => heard.push(found));
    for (let start = 0; start < bytes.length; start += size) stream.emit("data", bytes.subarray(start, start + size));
    expect(heard).toEqual(sent);
  });
  fc.assert(property, { seed: 1, numRuns: 50 });
});
