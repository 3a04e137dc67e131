import type { Status } from "@minorant/core";

/** Whether a set of items has the property, or why that is not known. */
export type Verdict = "holds" | "fails" | "unknown" | "stopped";

/**
 * The deletion filter (Chinneck and Dravnieks): a smallest part, by inclusion, of a set that has some property. It tries
 * `guess` first, and drops items in groups that halve, so k of m take about k·log m tests.
 */
export async function deletionFilter<Item>(
  all: readonly Item[],
  guess: readonly Item[] | undefined,
  test: (items: readonly Item[]) => Promise<Verdict>,
): Promise<{ readonly kept: readonly Item[]; readonly isIrreducible: boolean }> {
  let kept = guess && guess.length < all.length && (await test(guess)) === "holds" ? guess : all;
  for (let size = Math.ceil(kept.length / 2); ; size = Math.ceil(size / 2)) {
    let isCertain = true;
    for (let at = 0; at < kept.length; ) {
      const fewer = kept.toSpliced(at, size);
      const verdict = await test(fewer);
      if (verdict === "stopped") return { kept, isIrreducible: false };
      if (verdict === "holds") kept = fewer;
      else at += size;
      isCertain &&= verdict !== "unknown";
    }
    if (size <= 1) return { kept, isIrreducible: isCertain };
  }
}

/** What the status of a trial says about the property of ending as `wanted`. */
export function verdictOf(status: Status, wanted: Status): Verdict {
  if (status === "time_limit" || status === "interrupted") return "stopped";
  return status === wanted ? "holds" : status === "optimal" ? "fails" : "unknown";
}
