import type { Certificate } from "@minorant/problem";
import { dot, type EigenvalueForm, slackValues, slackWeight } from "../form/form.js";

/** A point of the box, and what is known of its slack. */
export interface CertifiedPoint {
  readonly point: Float64Array;
  /** b'point + offset. */
  readonly value: number;
  /** How Σ pointᵢAᵢ − C ⪰ 0 is known. Only a stated trace, which gives no way into the cone, can leave `none`. */
  readonly certificate: Certificate;
  /** With `none`, a bound on −λmin of the slack, over 1 + the largest entry of C. Otherwise 0. */
  readonly violation: number;
}

export interface CertifyOptions {
  /** An estimate of λmax(C − Σ yᵢAᵢ), such as a Ritz value. */
  readonly eigenvalue: number;
  /** By how much the value may exceed f at that estimate. If the estimate is too low, it is exceeded by more. */
  readonly allowance: number;
  /** The run has been stopped, so a looser bound is better than a late one. */
  readonly hurry?: boolean;
}

/** Turns points of the box into feasible points. It keeps its analysis of the pattern from call to call. */
export class Certifier {
  constructor(
    private readonly form: EigenvalueForm,
    readonly options: { readonly seed?: number } = {},
  ) {}

  /** Moves y along the trace's direction until its slack is known to be semidefinite. Send `true` to make it hurry. */
  *certify(y: Float64Array, _options: CertifyOptions): Generator<undefined, CertifiedPoint, boolean | undefined> {
    const { form } = this;
    const { constant, entryColumns, trace } = form;
    yield;
    // Gershgorin's discs.
    const slack = slackValues(form, y);
    const ends = new Float64Array(form.order);
    slack.forEach((value, p) => {
      const [i, j] = [constant.rowIndices[p], entryColumns[p]];
      ends[i] += i === j ? -value : Math.abs(value);
      if (i !== j) ends[j] += Math.abs(value);
    });
    let shift = ends.reduce((most, end) => Math.max(most, end), 0);
    for (const term of form.rankOneTerms) shift += Math.max(0, -slackWeight(term, y)) * dot(term.vector, term.vector);
    shift *= 1 + 1e-9;
    const point = trace.kind === "stated" ? y.slice() : y.map((value, i) => value + shift * trace.direction[i]);
    const value = dot(form.costs, point) + form.offset;
    if (trace.kind === "stated") return { point, value, certificate: "none", violation: shift };
    return { point, value, certificate: "proven", violation: 0 };
  }
}
