/** The distance between two cities, counted from 0. */
export type Distance = (from: number, to: number) => number;

const nearest = (length: number) => Math.floor(length + 0.5);
const euclidean = (x: number, y: number, z: number) => nearest(Math.sqrt(x * x + y * y + z * z));
const manhattan = (x: number, y: number, z: number) => nearest(x + y + z);
const maximum = (x: number, y: number, z: number) => nearest(Math.max(x, y, z));

/** A distance that depends on the absolute differences of the coordinates. */
function ofDifferences(dimension: 2 | 3, length: (x: number, y: number, z: number) => number) {
  const create =
    (points: Float64Array): Distance =>
    (from, to) => {
      const a = dimension * from;
      const b = dimension * to;
      const z = dimension === 3 ? Math.abs(points[a + 2] - points[b + 2]) : 0;
      return length(Math.abs(points[a] - points[b]), Math.abs(points[a + 1] - points[b + 1]), z);
    };
  return { dimension, create };
}

/** TSPLIB's optima rest on these two rounded constants. */
const TSPLIB_PI = 3141592 / 1e6;
const EARTH_RADIUS = 6378.388;

/** Latitude and longitude are degrees and minutes, as DDD.MM. */
function geographic(points: Float64Array): Distance {
  const radians = points.map(
    (angle) => (TSPLIB_PI * (Math.trunc(angle) + (5 * (angle - Math.trunc(angle))) / 3)) / 180,
  );
  return (from, to) => {
    if (from === to) return 0;
    const q1 = Math.cos(radians[2 * from + 1] - radians[2 * to + 1]);
    const q2 = Math.cos(radians[2 * from] - radians[2 * to]);
    const q3 = Math.cos(radians[2 * from] + radians[2 * to]);
    const cosine = Math.max(-1, Math.min(1, 0.5 * ((1 + q1) * q2 - (1 - q1) * q3)));
    return Math.trunc(EARTH_RADIUS * Math.acos(cosine) + 1);
  };
}

/** The time, in hundredths, to turn a diffractometer's three motors at their speeds. The first angle wraps round. */
function crystallographic(speeds: readonly number[]) {
  return ofDifferences(3, (phi, chi, theta) =>
    nearest(100 * Math.max(Math.min(phi, Math.abs(phi - 360)) / speeds[0], chi / speeds[1], theta / speeds[2])),
  );
}

/** TSPLIB's edge-weight types that are computed from coordinates. */
export const METRICS = {
  EUC_2D: ofDifferences(2, euclidean),
  EUC_3D: ofDifferences(3, euclidean),
  MAN_2D: ofDifferences(2, manhattan),
  MAN_3D: ofDifferences(3, manhattan),
  MAX_2D: ofDifferences(2, maximum),
  MAX_3D: ofDifferences(3, maximum),
  CEIL_2D: ofDifferences(2, (x, y) => Math.ceil(Math.sqrt(x * x + y * y))),
  ATT: ofDifferences(2, (x, y) => Math.ceil(Math.sqrt((x * x + y * y) / 10))),
  GEO: { dimension: 2, create: geographic },
  XRAY1: crystallographic([1, 1, 1]),
  XRAY2: crystallographic([1.25, 1.5, 1.15]),
} as const;
