// The program of a thread that unpacks xz, for which the readers cannot wait.
import { workerData } from "node:worker_threads";
import { decompress, ParseError } from "@minorant/formats";
import type { UnpackOrder, UnpackReply } from "../frame/xz.js";

const { bytes, name, port, done } = workerData as UnpackOrder;

function reply(message: UnpackReply, transfer: ArrayBuffer[] = []): void {
  port.postMessage(message, transfer);
  Atomics.store(done, 0, 1);
  Atomics.notify(done, 0);
}

decompress(bytes, { name }).then(
  (content) => reply({ content }, [content.buffer as ArrayBuffer]),
  (error: Error) => reply(error instanceof ParseError ? { reason: error.reason } : { limit: error.message }),
);
