// A checkpoint is one line of JSON, and then the method's state in V8's serialisation, which later versions can read.
import { createHash } from "node:crypto";
import { readFileSync, statSync } from "node:fs";
import { CheckpointError, messageOf } from "../errors.js";
import { replaceFile } from "../files.js";
import { deserialize, serialize } from "../serialization.js";

interface Header {
  readonly format: typeof FORMAT;
  readonly formatVersion: number;
  readonly fingerprint: string;
  /** SHA-256 of the fingerprint and the state. */
  readonly checksum: string;
}

const FORMAT = "minorant-checkpoint";
const FORMAT_VERSION = 1;
const MAX_HEADER_BYTES = 1024;

/** After any crash the file is whole, old or new. */
export function writeCheckpoint(path: string, fingerprint: string, state: unknown): void {
  try {
    const body = serialize(state);
    const checksum = checksumOf(fingerprint, body);
    const header: Header = { format: FORMAT, formatVersion: FORMAT_VERSION, fingerprint, checksum };
    replaceFile(path, [`${JSON.stringify(header)}\n`, body]);
  } catch (cause) {
    throw new CheckpointError(`Cannot write the checkpoint ${path}: ${messageOf(cause)}`, { cause });
  }
}

/** The stored state, if the file is whole and of the problem with one of these fingerprints. */
export function readCheckpoint(path: string, fingerprints: readonly string[]): unknown {
  const refuse = (cause: string) => refusal(path, cause);
  if (!statSync(path, { throwIfNoEntry: false })?.isFile()) throw refuse("there is no such file");
  const bytes = attempt(
    () => readFileSync(path),
    (cause) => refuse(`it cannot be read (${cause})`),
  );
  const end = bytes.subarray(0, MAX_HEADER_BYTES).indexOf("\n");
  const foreign = () => refuse("it is damaged, or is no checkpoint");
  const header: Partial<Header> | null = attempt(() => JSON.parse(bytes.toString("utf8", 0, end)), foreign);
  if (header?.format !== FORMAT) throw foreign();
  if (header.formatVersion !== FORMAT_VERSION) {
    throw refuse(`it has the format version ${header.formatVersion}, but only ${FORMAT_VERSION} is known`);
  }
  const body = bytes.subarray(end + 1);
  if (header.checksum !== checksumOf(String(header.fingerprint), body)) throw refuse("it is damaged");
  if (!fingerprints.includes(String(header.fingerprint))) throw refuse("it belongs to another problem");
  return attempt(
    () => deserialize(body),
    (cause) => refuse(`this version of Node cannot read it (${cause})`),
  );
}

export function refusal(path: string, cause: string): CheckpointError {
  return new CheckpointError(`The checkpoint ${path} is refused and left as it is: ${cause}.`);
}

export function exists(path: string): boolean {
  return statSync(path, { throwIfNoEntry: false }) !== undefined;
}

function checksumOf(fingerprint: string, body: Uint8Array): string {
  return createHash("sha256").update(fingerprint).update(body).digest("hex");
}

function attempt<Result>(action: () => Result, explain: (cause: string) => Error): Result {
  try {
    return action();
  } catch (error) {
    throw explain(messageOf(error));
  }
}
