// An entry of its own, so that a program can write a file without loading the solvers.
import {
  closeSync,
  fchmodSync,
  fsyncSync,
  openSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { resolve } from "node:path";

const PERMISSIONS = 0o777;

/**
 * Writes beside the file, waits for the disk and renames, so that after any crash the file is whole, old or new.
 * It replaces the file that a link points to, and keeps its permissions. With `dryRun` it only tries whether it could.
 */
export function replaceFile(path: string, pieces: Iterable<string | Uint8Array>, { dryRun = false } = {}): void {
  const old = statSync(path, { throwIfNoEntry: false });
  const target = old ? realpathSync(path) : resolve(path);
  const draft = `${target}.${process.pid}.tmp`;
  const descriptor = openSync(draft, "w");
  try {
    try {
      if (dryRun) return;
      if (old) keepPermissions(descriptor, old.mode);
      for (const piece of pieces) writeFileSync(descriptor, piece);
      fsyncSync(descriptor);
    } finally {
      closeSync(descriptor);
    }
    renameSync(draft, target);
  } finally {
    rmSync(draft, { force: true });
  }
}

function keepPermissions(descriptor: number, mode: number): void {
  try {
    fchmodSync(descriptor, mode & PERMISSIONS);
  } catch {
    // Some file systems have none.
  }
}
