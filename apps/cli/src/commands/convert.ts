import { gzipSync } from "node:zlib";
import { InputError } from "@minorant/core";
import { formatOfName, type ProblemFormat, writeProblem } from "@minorant/formats";
import { type ConicProblem, deterministicEquivalent, relaxLogic, sampleScenarios } from "@minorant/problem";
import { Option } from "commander";
import { type CommandDefinition, EXIT, numberOption, parseCount } from "../frame/command.js";
import { type Reader, readInput, requireWritable, STANDARD_STREAM, writeOutput } from "../frame/files.js";
import { addProblemFlags, isStochastic, type ProblemFlags, problemReader } from "../frame/inputs.js";
import { readStochastic } from "../frame/smps.js";
import { printJson, printWarning } from "../frame/terminal.js";

interface Flags extends ProblemFlags {
  readonly to?: ProblemFormat;
  readonly fixed?: boolean;
  readonly relax?: boolean;
  readonly sample?: number;
  readonly seed?: number;
  readonly json?: boolean;
  readonly quiet?: boolean;
}

export default {
  examples: ["convert model.mps model.lp", "convert truss.dat-s truss.cbf.gz", "convert model.lp - --to json"],
  setup(command) {
    const formats = ["sdpa", "mps", "lp", "cbf", "json"];
    command
      .argument("<input>", "an SDPA, MPS, QPS, LP, CBF, QPLIB, SMPS or JSON file")
      .argument("<output>", 'the file to write, gzipped if it ends in .gz, or "-" for standard output')
      .addOption(new Option("--to <format>", "the format to write, if not that of the extension").choices(formats))
      .option("--fixed", "write MPS in fixed columns")
      .option("--relax", "drop integrality, special ordered sets and indicators")
      .option("--sample <count>", "SMPS: draw so many scenarios for the deterministic equivalent", parseCount)
      .option("--seed <integer>", "seed that sample", numberOption("a whole number", Number.isSafeInteger))
      .option("--json", "print the outcome as one JSON object")
      .option("-q, --quiet", "print no warnings");
    addProblemFlags(command);
  },
  run([input, output], flags: Flags) {
    const format = flags.to ?? formatOfName(output);
    if (!format) throw new InputError(`The name ${output} shows no format. Give one with --to.`);
    if (/\.(bz2|xz|zip)$/i.test(output)) throw new InputError(`Cannot write ${output}: only gzip is written, as .gz.`);
    if (flags.fixed && format !== "mps") throw new InputError("--fixed applies only to MPS.");
    if (flags.json && output === STANDARD_STREAM)
      throw new InputError("--json and the problem cannot both go to standard output.");
    requireWritable(output, [input]);
    const warnings: string[] = [];
    const onWarning = (message: string) => {
      warnings.push(message);
      if (!flags.quiet) printWarning(message);
    };
    const read = readInput(input, readerFor(input, flags), onWarning);
    const problem = flags.relax ? { ...relaxLogic(read), integers: new Int32Array(0) } : read;
    const text = writeProblem(problem, format, { fixed: flags.fixed, onWarning });
    writeOutput(output, [/\.gz$/i.test(output) ? gzipSync(text) : text]);
    if (flags.json) printJson({ output, format, warnings });
    return EXIT.answer;
  },
} satisfies CommandDefinition;

function readerFor(input: string, flags: Flags): Reader<ConicProblem> {
  const { sample, seed } = flags;
  if (sample === undefined && seed !== undefined) throw new InputError("--seed applies only with --sample.");
  if (sample === undefined) return problemReader(flags);
  if (!isStochastic(input, flags)) throw new InputError("--sample applies only to SMPS.");
  return (bytes, options) => {
    const program = readStochastic(bytes, options);
    return deterministicEquivalent(program, sampleScenarios(program, sample, seed));
  };
}
