import { gzipSync } from "node:zlib";
import { LimitError } from "@minorant/core";
import { zipSync } from "fflate";
import { expect, test } from "vitest";
import { decompress, ParseError, readGraph } from "../src/index.js";
import { GSET } from "./samples.js";

const bytesOf = (base64: string) => Buffer.from(base64, "base64");
const [HEAD, TAIL] = [GSET.slice(0, 10), GSET.slice(10)];

/** The sample, or its head and its tail, as the programs bzip2, xz and zip wrote them. */
const PACKED = {
  gzip: Buffer.concat([gzipSync(HEAD, { level: 0 }), gzipSync(TAIL), gzipSync("")]),
  bzip2: Buffer.concat([
    bytesOf("QlpoMTFBWSZTWcD/9gsAAATYAAAQQAA0ACAAIh6NBmgakU4wu5IpwoSGB/+wWA=="),
    bytesOf("QlpoOTFBWSZTWTgyo+QAAAfYAAAQQAM+ACAAMQZMQQyZGjc6UlmkbxIAqeLuSKcKEgcGVHyA"),
  ]),
  xz: Buffer.concat([
    bytesOf("/Td6WFoAAATm1rRGAgAhAQwAAACPmEGcAQAJNCA0CjEgMiAxCgAAAKPvzwfIOXaZAAEiChUa4WcftvN9AQAAAAAEWVo="),
    bytesOf("/Td6WFoAAAFpIt42AgAhAQwAAACPmEGcAQAUMiAzIC0xLjUKMyA0IDIKMSA0IDEKAAAAAPoDBrEAASkVK84dCZBCmQ0BAAAAAAFZWg=="),
  ]),
  zip: bytesOf(
    "UEsDBBQAAAAIAAdhmF2nqYYpHgAAAB8AAAAFAAAAZy50eHQzUTDhMlQwUjDkMlIwVtA11DPlMlYwUTACCpoABQFQSwECHgMUAAAACAAHYZhdp6mGKR4AAAAfAAAABQAAAAAAAAABAAAApIEAAAAAZy50eHRQSwUGAAAAAAEAAQAzAAAAQQAAAAAA",
  ),
};
const textOf = async (bytes: Uint8Array, limits = {}) => new TextDecoder().decode(await decompress(bytes, { limits }));

test.each(Object.entries(PACKED))("%s is unpacked whole, also with padding, and within the limit", async (_, bytes) => {
  expect(await textOf(bytes)).toBe(GSET);
  expect(await textOf(Buffer.concat([bytes, Buffer.alloc(512)]))).toBe(GSET);
  await expect(textOf(bytes, { bytes: GSET.length - 1 })).rejects.toThrow(LimitError);
});

test.each(Object.entries(PACKED))("%s with a changed bit or a lost end never gives other text", async (_, bytes) => {
  // Past its signature, a file is no longer known to be compressed.
  for (let k = 10; k < bytes.length; k++) {
    const changed = Buffer.from(bytes);
    changed[k] ^= 1 << (k % 8);
    for (const [mutant, sound] of [
      [changed, [GSET]],
      [bytes.subarray(0, k), [HEAD, GSET]],
    ] as const) {
      const outcome = await textOf(mutant).catch((error) => error);
      if (!(outcome instanceof ParseError || outcome instanceof LimitError))
        expect(sound, `byte ${k}`).toContain(outcome);
    }
  }
});

test("the readers unpack all but xz themselves, and say what to do for that", () => {
  const nested = zipSync({ "a/": {}, "a/g.gz": PACKED.gzip, "__MACOSX/a/._g.gz": Uint8Array.of(1) });
  for (const bytes of [PACKED.gzip, PACKED.bzip2, PACKED.zip, nested])
    expect(readGraph(bytes)).toEqual(readGraph(GSET));
  expect(() => readGraph(PACKED.xz)).toThrow(/await decompress/);
});

test("an archive of several files, and a spreadsheet, are named", () => {
  const file = Uint8Array.of(1);
  expect(() => readGraph(zipSync({ a: file, b: file }))).toThrow(/2 files, among them "a", "b"/);
  expect(() => readGraph(zipSync({ "[Content_Types].xml": file }))).toThrow(/spreadsheet/);
});
