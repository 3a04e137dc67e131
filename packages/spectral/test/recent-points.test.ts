import { expect, test } from "vitest";
import { convert } from "../src/form/convert.js";
import { RecentPoints } from "../src/lowrank/recent-points.js";
import { Certifier } from "../src/proof/certifier.js";
import { cutProblem, cycle, leastEigenvalue, range } from "./low-rank-fixtures.js";

function finish(work) {
  for (let step = work.next(); ; step = work.next()) if (step.done) return step.value;
}

// The optimum of a cycle of 10 nodes is 10, at y = 1. Each point is off by a multiple of one vector.
test.each([
  ["an earlier point", [3, 0, 2]],
  ["the mean of the points", [1, -3, 2]],
])("a run that ends early takes its bound from %s", (_, errors) => {
  const problem = cutProblem(10, cycle(10));
  const { form } = convert(problem, {});
  const certifier = new Certifier(form);
  const recent = new RecentPoints(form, certifier);
  const points = errors.map((error) => Float64Array.from(range(10), (i) => 1 + (i < 5 ? error : -error)));
  for (const point of points) recent.add({ point, eigenvalue: 0 });
  const last = finish(certifier.certify(points[2], { eigenvalue: 0, allowance: 1e-6 }));
  const best = finish(recent.improve(last, 10, 1e-6));
  expect(last.value).toBeGreaterThan(20);
  expect(best).toMatchObject({ certificate: "proven", value: expect.closeTo(10, 4) });
  expect(leastEigenvalue(problem, best.point)).toBeGreaterThanOrEqual(0);
});
