// Commands read their files synchronously, and the decoder of xz is asynchronous. So it runs on a thread.
import { join } from "node:path";
import type { MessagePort } from "node:worker_threads";
import { LimitError } from "@minorant/core";
import { ParseError } from "@minorant/formats";

export interface UnpackOrder {
  readonly bytes: Uint8Array;
  readonly name: string;
  readonly port: MessagePort;
  /** Shared memory whose one entry becomes 1 once the reply is sent. */
  readonly done: Int32Array;
}

export type UnpackReply = { readonly content: Uint8Array } | { readonly reason: string } | { readonly limit: string };

const SIGNATURE = "\xfd7zXZ";

/** The content of a file in xz, and any other file as it is. */
export function withoutXz(bytes: Uint8Array, name: string): Uint8Array {
  if (String.fromCharCode(...bytes.subarray(0, SIGNATURE.length)) !== SIGNATURE) return bytes;
  const threads = require("node:worker_threads") as typeof import("node:worker_threads");
  const { port1: replies, port2: port } = new threads.MessageChannel();
  const done = new Int32Array(new SharedArrayBuffer(4));
  const workerData: UnpackOrder = { bytes, name, port, done };
  // A thread that cannot start would never answer, and this finds a missing program at once.
  const program = require.resolve(join(__dirname, "unpack-thread.js"));
  new threads.Worker(program, { workerData, transferList: [port] }).unref();
  Atomics.wait(done, 0, 0);
  const reply: UnpackReply = threads.receiveMessageOnPort(replies)?.message;
  replies.close();
  if ("content" in reply) return reply.content;
  throw "reason" in reply ? new ParseError(reply.reason, name) : new LimitError(reply.limit);
}
