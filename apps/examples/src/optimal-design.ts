// D-optimal design: where on [−1, 1] to measure, and how often, to fit a parabola with the smallest confidence region.
import { equalTo, logDet, Model, multiply, nonnegative } from "@minorant/modeling";

const places = Array.from({ length: 11 }, (_, k) => k / 5 - 1);
const regressors = places.map((t) => [1, t, t * t]);

const model = new Model();
const w = model.variable(places.length, nonnegative());
model.constrain(w.sum(), equalTo(1));
model.maximize(logDet(multiply(multiply(w.diag(), regressors).transpose(), regressors)));

const { status } = model.solve();
export const shares = w.level();
console.log(`${status}:`, ...Array.from(shares, (share) => share.toFixed(3)));
