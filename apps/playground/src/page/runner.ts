import type { Chosen, Reply, Request } from "../protocol.js";
import type { Settings } from "../settings.js";

/** Runs one problem at a time, each in a new worker. Ending a worker frees its memory, and always succeeds. */
export class Runner {
  private worker: Worker | undefined;
  state: "idle" | "running" | "stopping" = "idle";

  start(chosen: Chosen, settings: Settings, onReply: (reply: Reply) => void): void {
    this.abandon();
    const worker = new Worker(new URL("../worker/main.ts", import.meta.url), { type: "module" });
    const receive = (reply: Reply) => {
      if (worker !== this.worker) return;
      if (reply.type === "finished" || reply.type === "ended" || reply.type === "failed") this.abandon();
      onReply(reply);
    };
    worker.addEventListener("message", ({ data }) => receive(data));
    worker.addEventListener("error", ({ message }) => {
      receive({ type: "failed", message: message || "The solver could not be loaded. Check the connection." });
    });
    this.worker = worker;
    this.state = "running";
    this.send({ ...chosen, settings });
  }

  /** Asks for the best result so far. The worker hears it between two steps. */
  stop(): void {
    this.state = "stopping";
    this.send("stop");
  }

  /** Ends the run at once, with no result. */
  abandon(): void {
    this.worker?.terminate();
    this.worker = undefined;
    this.state = "idle";
  }

  private send(request: Request): void {
    this.worker?.postMessage(request);
  }
}
