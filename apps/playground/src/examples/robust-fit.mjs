// Least absolute deviations: minimise Σ |aᵢ'y − bᵢ|. The data fit y = (1, 2, 3, …) but for noise and 10% outliers.
const [dimension, count] = [60, 3000];

let state = 1;
function random() {
  state = (state * 48271) % 2147483647;
  return state / 2147483647 - 0.5;
}

const samples = Array.from({ length: count }, (_, i) => {
  const a = Float64Array.from({ length: dimension }, random);
  return { a, b: a.reduce((sum, entry, j) => sum + entry * (j + 1), 0) + random() * (i % 10 === 0 ? 100 : 0.1) };
});

export default {
  dimension,
  evaluate(y) {
    let value = 0;
    const subgradient = new Float64Array(dimension);
    for (const { a, b } of samples) {
      let residual = -b;
      for (let j = 0; j < dimension; j++) residual += a[j] * y[j];
      value += Math.abs(residual);
      for (let j = 0; j < dimension; j++) subgradient[j] += Math.sign(residual) * a[j];
    }
    return { value, subgradient };
  },
};
