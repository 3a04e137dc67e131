/** So many conjugate-gradient products take about the time of one projection. */
const PRODUCTS_PER_ITERATION = 4;

/** The count of a run's work, in iterations that all take about the same time. */
export class Effort {
  projections = 0;
  products = 0;

  get iterations(): number {
    return this.projections + Math.floor(this.products / PRODUCTS_PER_ITERATION);
  }
}
