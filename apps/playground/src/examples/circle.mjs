// The smallest circle around some points. Move a point, and run it again.
import { atMost, free, Model, norm } from "minorant/modeling";

const xs = [0, 8, 3, 5];
const ys = [0, 0, 3, -2];

const model = new Model();
const centre = model.variable(2, free(), { name: "centre" });
const radius = model.variable([], free(), { name: "radius" });
for (const [k, x] of xs.entries()) {
  const distance = norm(centre.minus([x, ys[k]]));
  model.constrain(distance.minus(radius), atMost(0));
}
model.minimize(radius);

// The page solves what you export: a model, a task, a problem or a function.
export default model;
