/** The fewest nodes of a turn depth first. Most searches end within their first one. */
const LEAST_PLUNGE = 30;
/** The length of a turn of the best bounds, against that of the turn before it. */
const BEST_TURN = 4;

/**
 * The branches that wait, which are taken depth first and by the best bound in turns. The former is a
 * few pivots from the last node and finds points. The latter raises the bound, and cannot get lost in a poor subtree.
 */
export class OpenBranches<Branch extends { readonly bound: number }> {
  private readonly stack: Branch[] = [];
  /** By falling bound. */
  private readonly sorted: Branch[] = [];
  /** The nodes taken depth first that the turn of the best bounds has yet to match. */
  private plunged = 0;
  private isPlunging = true;
  /** Whether the last node has opened branches. A dive goes on, as its end may be a point. */
  private isDiving = false;

  /** A dive is broken off after `longestDive` nodes, because along an unbounded variable it would never end. */
  constructor(private readonly longestDive: number) {}

  /** The second is the one to dive into. */
  add(other: Branch, preferred: Branch): void {
    this.stack.push(other, preferred);
    this.isDiving = true;
  }

  next(): Branch | undefined {
    const { stack, sorted } = this;
    if (this.isPlunging) this.isPlunging = this.plunged < LEAST_PLUNGE + (this.isDiving ? this.longestDive : 0);
    this.isDiving = false;
    if (this.isPlunging) {
      this.plunged++;
      return stack.pop() ?? sorted.pop();
    }
    for (const branch of stack.splice(0)) this.insert(branch);
    this.plunged -= 1 / BEST_TURN;
    this.isPlunging = this.plunged <= 0;
    return sorted.pop();
  }

  private insert(branch: Branch): void {
    const { sorted } = this;
    let [first, end] = [0, sorted.length];
    while (first < end) {
      const middle = (first + end) >> 1;
      if (sorted[middle].bound >= branch.bound) first = middle + 1;
      else end = middle;
    }
    sorted.splice(first, 0, branch);
  }
}
