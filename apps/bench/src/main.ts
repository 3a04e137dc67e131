import { cpus } from "node:os";
import { InputError } from "@minorant/core";
import { BENCHMARKS } from "./benchmarks/index.js";

function usage(): string {
  const width = Math.max(...BENCHMARKS.map(({ name }) => name.length));
  return [
    "npm run bench                  a quick run of the benchmarks marked *",
    "npm run bench -- NAME [ARG…]   one benchmark in full",
    "",
    ...BENCHMARKS.map(({ name, summary, quick }) => `${quick ? "*" : " "} ${name.padEnd(width)}  ${summary}`),
  ].join("\n");
}

async function main([name, ...args]: string[]): Promise<void> {
  if (name === "--help" || name === "-h") return console.log(usage());
  const chosen = BENCHMARKS.find((benchmark) => benchmark.name === name);
  if (name !== undefined && !chosen) throw new InputError(`There is no benchmark "${name}".\n\n${usage()}`);
  console.log(`Node ${process.version} on ${cpus()[0]?.model ?? process.arch}`);
  if (chosen) return chosen.run(args);
  for (const benchmark of BENCHMARKS) if (benchmark.quick) await benchmark.run(benchmark.quick);
}

try {
  await main(process.argv.slice(2));
} catch (error) {
  if (!(error instanceof InputError)) throw error;
  console.error(error.message);
  process.exitCode = 2;
}
