// Small models for decomposition, whose answers the tests work out by themselves.

/** Five jobs go to three machines of ten hours each. */
export const JOBS = `Minimize
 cost: 9 a1 + 2 a2 + 4 a3 + 8 a4 + 3 a5
     + 5 b1 + 7 b2 + 6 b3 + 3 b4 + 9 b5
     + 14 c1 + 12 c2 + 15 c3 + 11 c4 + 13 c5
Subject To
 hours_a: 5 a1 + 6 a2 + 5 a3 + 4 a4 + 7 a5 <= 10
 hours_b: 6 b1 + 4 b2 + 5 b3 + 7 b4 + 5 b5 <= 10
 hours_c: 4 c1 + 5 c2 + 4 c3 + 5 c4 + 6 c5 <= 10
 job_1: a1 + b1 + c1 = 1
 job_2: a2 + b2 + c2 = 1
 job_3: a3 + b3 + c3 = 1
 job_4: a4 + b4 + c4 = 1
 job_5: a5 + b5 + c5 = 1
Binaries
 a1 a2 a3 a4 a5 b1 b2 b3 b4 b5 c1 c2 c3 c4 c5
End
`;

/** The least cost of `JOBS`, by trying all 3⁵ assignments. */
export function bestAssignment(): number {
  const costs = [
    [9, 2, 4, 8, 3],
    [5, 7, 6, 3, 9],
    [14, 12, 15, 11, 13],
  ];
  const hours = [
    [5, 6, 5, 4, 7],
    [6, 4, 5, 7, 5],
    [4, 5, 4, 5, 6],
  ];
  const best = (job: number, left: number[]): number => {
    if (left.some((time) => time < 0)) return Infinity;
    if (job === 5) return 0;
    return Math.min(...left.map((time, k) => costs[k][job] + best(job + 1, left.with(k, time - hours[k][job]))));
  };
  return best(0, [10, 10, 10]);
}

/** Order at 2, and cover the rest of the demand at 5. The best order is the demand's quantile at 1 − 2/5. */
export const KIOSK = {
  core: "NAME kiosk\nROWS\n N cost\n G demand\nCOLUMNS\n order cost 2 demand 1\n rush cost 5 demand 1\nRHS\n RHS demand 10\nENDATA\n",
  time: "TIME kiosk\nPERIODS\n order cost morning\n rush demand noon\nENDATA\n",
  /** The order is 10, and the cost 2 · 10 + 5 · 20 / 4 = 45. */
  discrete: "STOCH kiosk\nINDEP DISCRETE\n RHS demand 10 noon 0.75\n RHS demand 30 noon 0.25\nENDATA\n",
  /** An order q costs 2q + 5 · (100 − q)² / 200, which is least at q = 60. */
  uniform: "STOCH kiosk\nINDEP UNIFORM\n RHS demand 0 noon 100\nENDATA\n",
};
