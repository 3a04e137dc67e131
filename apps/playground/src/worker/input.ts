import type { BlockPattern } from "@minorant/app-common";
import type { ReadOptions } from "@minorant/formats";
import type { Settings } from "../settings.js";
import type { Draw } from "./pictures.js";

export interface Input {
  readonly bytes: Uint8Array<ArrayBuffer>;
  /** The default export, if the file is a script. */
  readonly exported: unknown;
  readonly companions: readonly File[];
  readonly reading: ReadOptions & { readonly name: string };
  readonly settings: Settings;
  readonly draw: Draw;
  readonly drawPattern: (pattern: BlockPattern) => void;
}
