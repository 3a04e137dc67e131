/** A vector of three numbers. The functions here write into their last argument, which may be one of the others. */
export type Triple = [number, number, number];

/** NaN makes the engine store doubles from the start. */
export function triple(): Triple {
  return [Number.NaN, Number.NaN, Number.NaN];
}

export function assign(a: number, b: number, c: number, into: Triple): Triple {
  into[0] = a;
  into[1] = b;
  into[2] = c;
  return into;
}

export function inner(u: Triple, v: Triple): number {
  return u[0] * v[0] + u[1] * v[1] + u[2] * v[2];
}

/** αu + βv. */
export function combine(alpha: number, u: Triple, beta: number, v: Triple, into: Triple): Triple {
  return assign(alpha * u[0] + beta * v[0], alpha * u[1] + beta * v[1], alpha * u[2] + beta * v[2], into);
}

export function cross(u: Triple, v: Triple, into: Triple): Triple {
  return assign(u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], u[0] * v[1] - u[1] * v[0], into);
}
