import { shapeOf } from "./score.js";
import { Components, lengthOf, opposite, type Side, type Structure } from "./structure.js";

/**
 * What links blocks is often longer than the rest, or written first, or written last. For each of these orders, the
 * members are joined one by one, and the border is what remains at the best moment.
 */
export function sweepBorders(structure: Structure, side: Side): Uint8Array[] {
  const members = structure[side];
  const written = new Int32Array(members.count).map((_, k) => k);
  const byLength = written.slice().sort((a, b) => lengthOf(members, a) - lengthOf(members, b) || a - b);
  return [byLength, written, written.slice().reverse()].map((order) => bestRemainder(structure, side, order));
}

function bestRemainder(structure: Structure, side: Side, order: Int32Array): Uint8Array {
  const { starts, indices, count } = structure[side];
  const total = structure[opposite(side)].count;
  const components = new Components(total);
  const isCovered = new Uint8Array(total);
  let [covered, squares, entries] = [0, 0, 0];
  let best = { value: 0, joined: count };
  order.forEach((member, place) => {
    let root = -1;
    for (let k = starts[member]; k < starts[member + 1]; k++) {
      const isNew = 1 - isCovered[indices[k]];
      isCovered[indices[k]] = 1;
      covered += isNew;
      squares += isNew;
      entries++;
      const other = components.find(indices[k]);
      if (root >= 0 && root !== other) squares += 2 * components.sizes[root] * components.sizes[other];
      root = root < 0 ? other : components.join(root, other);
    }
    const value = shapeOf(covered, squares, total, count - place - 1) * Math.sqrt(entries);
    if (value > best.value) best = { value, joined: place + 1 };
  });
  const border = new Uint8Array(count);
  for (const member of order.subarray(best.joined)) border[member] = 1;
  return border;
}
