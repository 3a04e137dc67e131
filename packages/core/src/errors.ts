/** The base of every error that Minorant throws on purpose. */
export class MinorantError extends Error {
  override name = "MinorantError";
}

/** An argument or a problem that cannot be accepted. The call has changed nothing. */
export class InputError extends MinorantError {
  override name = "InputError";
}

/** Sizes that do not fit together, or an index outside its range. */
export class DimensionError extends InputError {
  override name = "DimensionError";
}

/** Input beyond a stated limit, or work that would not fit in memory. */
export class LimitError extends InputError {
  override name = "LimitError";
}

/** A computation that broke down or did not converge. */
export class NumericalError extends MinorantError {
  override name = "NumericalError";
}

/** A factorisation that met a singular or indefinite pivot. */
export class PivotError extends NumericalError {
  override name = "PivotError";

  constructor(
    message: string,
    /** The row and column of the pivot, counted from 0. */
    readonly pivot: number,
  ) {
    super(message);
  }
}
