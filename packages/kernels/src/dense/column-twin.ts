import type { Views } from "../module.js";
import type { VectorKernels } from "../vector/index.js";
import type { ColumnKernels } from "./kernels.js";

export function columnTwin(views: Views, { dot, addScaled }: VectorKernels): ColumnKernels {
  return {
    multiplyVector(m, n, alpha, a, lda, x, xStride, y) {
      for (let j = 0; j < n; j++) addScaled(m, alpha * views.f64[x / 8 + j * xStride], a + 8 * j * lda, y);
    },
    multiplyTransposedVector(m, n, a, lda, x, y) {
      for (let j = 0; j < n; j++) views.f64[y / 8 + j] = dot(m, a + 8 * j * lda, x);
    },
    multiplySymmetricVector(n, a, lda, x, y) {
      const { f64 } = views;
      for (let j = 0; j < n; j++) {
        const diagonal = a + 8 * j * (lda + 1);
        f64[y / 8 + j] += dot(n - j, diagonal, x + 8 * j);
        addScaled(n - j - 1, f64[x / 8 + j], diagonal + 8, y + 8 * (j + 1));
      }
    },
    reflect(m, n, tau, tail, a, lda) {
      const { f64 } = views;
      for (let j = 0, column = a; j < n; j++, column += 8 * lda) {
        const factor = -tau * (f64[column / 8] + dot(m - 1, tail, column + 8));
        f64[column / 8] += factor;
        addScaled(m - 1, factor, tail, column + 8);
      }
    },
    copy(m, n, a, aRow, aColumn, b, ldb) {
      const { f64 } = views;
      for (let j = 0; j < n; j++) {
        for (let i = 0, p = a / 8 + j * aColumn, q = b / 8 + j * ldb; i < m; i++) f64[q + i] = f64[p + i * aRow];
      }
    },
    mirrorLower(n, a, lda) {
      const { f64 } = views;
      for (let j = 1, p = a / 8; j < n; j++) for (let i = 0; i < j; i++) f64[p + i + j * lda] = f64[p + j + i * lda];
    },
    sumOverPoles(n, poles, weights, origin, offset, sums) {
      const { f64 } = views;
      let value = 0;
      let slope = 0;
      for (let i = 0, p = poles / 8, q = weights / 8; i < n; i++) {
        const reciprocal = 1 / (f64[p + i] - origin - offset);
        value += f64[q + i] * reciprocal;
        slope += f64[q + i] * reciprocal * reciprocal;
      }
      f64[sums / 8] = value;
      f64[sums / 8 + 1] = slope;
    },
    divideByDistances(n, poles, weights, origin, offset, into) {
      const { f64 } = views;
      for (let i = 0; i < n; i++) f64[into / 8 + i] = f64[weights / 8 + i] / (f64[poles / 8 + i] - origin - offset);
    },
    clear(n, x) {
      views.f64.fill(0, x / 8, x / 8 + n);
    },
    scale(n, alpha, x) {
      const { f64 } = views;
      for (let i = 0, p = x / 8; i < n; i++) f64[p + i] *= alpha;
    },
    rotate(n, cosine, sine, x, y) {
      const { f64 } = views;
      for (let i = 0, p = x / 8, q = y / 8; i < n; i++) {
        const first = f64[p + i];
        f64[p + i] = cosine * first + sine * f64[q + i];
        f64[q + i] = cosine * f64[q + i] - sine * first;
      }
    },
  };
}
