// The job of `minorant decompose`, from the files that a visitor has chosen together.
import type { Job } from "@minorant/app-common";
import { type Decomposable, decompositionJob } from "@minorant/app-common/decomposition";
import { InputError } from "@minorant/core";
import { decomposeAsync, findBlocks } from "@minorant/decomposition";
import { readDec, readProblem, readSmps, type SmpsPart, smpsPartOfName } from "@minorant/formats";
import { loadHighs } from "@minorant/integer";
import { TooManyScenariosError } from "@minorant/problem";
import highsUrl from "highs/runtime?url";
import { isPartition, KINDS } from "../settings.js";
import type { Input } from "./input.js";

export async function readBlocks(given: Input): Promise<Job> {
  const subject = await (smpsPartOfName(given.reading.name) ? programOf(given) : modelOf(given));
  const { input, ...choices } = subject;
  try {
    const job = decompositionJob(subject, async (options) => {
      await loadHighs({ url: highsUrl });
      return decomposeAsync(input, { ...options, ...choices });
    });
    const pattern = job.pattern();
    given.drawPattern(pattern);
    return { ...job, run: async (options) => ({ ...(await job.run(options)), pattern }) };
  } catch (error) {
    if (error instanceof TooManyScenariosError) error.message += " Give the size of a sample in the settings.";
    throw error;
  }
}

async function modelOf({ bytes, reading, companions, settings }: Input): Promise<Decomposable> {
  if (settings.sample !== undefined) throw new InputError("A sample can only be drawn from SMPS files.");
  const input = readProblem(bytes, reading);
  const dec = companions.find(({ name }) => isPartition(name));
  const blocks = dec ? readDec(await dec.arrayBuffer(), input, { ...reading, name: dec.name }) : findBlocks(input);
  if (blocks) return { input, blocks };
  throw new InputError(`No useful blocks were found. The task "${KINDS.conic}" takes the model whole.`);
}

async function programOf({ bytes, reading, companions, settings }: Input): Promise<Decomposable> {
  const open = async (part: SmpsPart) => {
    if (smpsPartOfName(reading.name) === part) return { name: reading.name, content: bytes };
    const file = companions.find(({ name }) => smpsPartOfName(name) === part);
    if (!file) throw new InputError(`The ${part} file of SMPS is missing. Choose all three files together.`);
    return { name: file.name, content: await file.arrayBuffer() };
  };
  const [core, time, stoch] = [await open("core"), await open("time"), await open("stoch")];
  const input = readSmps(
    { core: core.content, time: time.content, stoch: stoch.content },
    { onWarning: reading.onWarning, names: { core: core.name, time: time.name, stoch: stoch.name } },
  );
  return { input, sample: settings.sample, seed: 1 };
}
