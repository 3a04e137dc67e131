import { InputError } from "@minorant/core";
import type { Call } from "../oracles/delegate.js";
import { serialize } from "../serialization.js";
import { type OracleCommand, Team } from "./team.js";

/** A command on a worker. Each job gets a process that is free, and one that has failed is replaced. */
export class CommandService {
  private readonly all = new Set<Team>();
  private readonly free: Team[] = [];
  private fingerprint: string | undefined;

  constructor(private readonly source: OracleCommand) {}

  /** Starts so many processes, and returns the command's fingerprint. */
  async start(count: number): Promise<string> {
    this.free.push(...(await Promise.all(Array.from({ length: count }, () => this.recruit()))));
    return this.free[0].fingerprint();
  }

  async evaluate(calls: readonly Call[]): Promise<Uint8Array[]> {
    for (const failed of this.free.filter(({ isIdle }) => !isIdle)) this.dismiss(failed);
    const team = this.free.pop() ?? (await this.recruit());
    try {
      return (await team.evaluate(calls)).map(serialize);
    } finally {
      this.free.push(team);
    }
  }

  async close(): Promise<void> {
    await Promise.all(Array.from(this.all, (team) => team.close()));
  }

  private async recruit(): Promise<Team> {
    const team = new Team(this.source);
    this.all.add(team);
    try {
      const fingerprint = await team.fingerprint();
      this.fingerprint ??= fingerprint;
      if (fingerprint === this.fingerprint) return team;
      throw new InputError("The worker's command states another problem than it did at first, or has changed.");
    } catch (error) {
      this.dismiss(team);
      throw error;
    }
  }

  private dismiss(team: Team): void {
    if (this.free.includes(team)) this.free.splice(this.free.indexOf(team), 1);
    void team.close().then(() => this.all.delete(team));
  }
}
