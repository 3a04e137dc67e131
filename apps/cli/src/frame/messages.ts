// The messages between `serve` and its client. Each is a line "COUNT JSON", and then the bytes of COUNT doubles.
// In the JSON, { "doubles": [start, end] } stands for a slice of them, so long lists are never turned into text.
import type { Readable } from "node:stream";
import { parseLine } from "@minorant/parallel/wire";

const LINE_FEED = 10;

/** The pieces to write, one after another. They share the memory of the message's arrays. */
export function formatMessage(message: object): Uint8Array[] {
  const arrays: Uint8Array[] = [];
  let count = 0;
  const text = JSON.stringify(message, (_, value: unknown) => {
    if (!(value instanceof Float64Array)) return ArrayBuffer.isView(value) ? Array.from(value as Int32Array) : value;
    arrays.push(new Uint8Array(value.buffer, value.byteOffset, value.byteLength));
    count += value.length;
    return { doubles: [count - value.length, count] };
  });
  return [Buffer.from(`${count} ${text}\n`), ...arrays];
}

export function readMessages(stream: Readable, onMessage: (message: unknown) => void): void {
  let pieces: Buffer[] = [];
  /** The message whose line is read, and the part of its doubles that is still to be filled. */
  let open: { readonly text: string; readonly doubles: Float64Array; missing: Uint8Array } | undefined;
  stream.on("data", (chunk: Buffer) => {
    for (let rest = chunk; rest.length > 0; ) {
      if (!open) {
        const end = rest.indexOf(LINE_FEED);
        if (end < 0) return void pieces.push(rest);
        const line = Buffer.concat([...pieces, rest.subarray(0, end)]).toString();
        const doubles = new Float64Array(Number.parseInt(line, 10));
        open = { text: line.slice(line.indexOf(" ") + 1), doubles, missing: new Uint8Array(doubles.buffer) };
        [pieces, rest] = [[], rest.subarray(end + 1)];
      }
      const taken = rest.copy(open.missing);
      [open.missing, rest] = [open.missing.subarray(taken), rest.subarray(taken)];
      if (open.missing.length > 0) return;
      const { text, doubles } = open;
      open = undefined;
      onMessage(withSlices(parseLine(text), doubles));
    }
  });
}

function withSlices(value: unknown, doubles: Float64Array): unknown {
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) return value.map((entry) => withSlices(entry, doubles));
  const fields = value as Record<string, unknown>;
  if (Array.isArray(fields.doubles)) {
    const [start, end] = fields.doubles as number[];
    // A view would keep the whole message alive for as long as the bundle keeps one of its lists.
    return end - start === doubles.length ? doubles : doubles.slice(start, end);
  }
  for (const key of Object.keys(fields)) fields[key] = withSlices(fields[key], doubles);
  return fields;
}
