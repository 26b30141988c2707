import { ComputationError } from '@rail/linalg';
import { stagedGmres, type MatrixStack, type Staged } from '@rail/linalg/internal';
import type { Link } from '../operator/operator.js';
import { stageAlong, stageMultiple, type Pointer } from '../operator/staged.js';
import { averagedSystem, hasCoupledLinks } from './averaged-system.js';
import { fibreShifts, stagePreconditioner, type Inverses } from './preconditioner.js';
import { opposite, stageLeftAction, type Projection } from './projection.js';

/** The Galerkin system for one core, between orthonormal bases on its two sides. */
export interface LocalSystem {
  readonly left: Projection;
  readonly right: Projection;
  readonly size: number;
  readonly links: readonly Link[];
  readonly shift: number;
  readonly inverses: Inverses;
  readonly load: Staged;
}

export interface LocalSolution {
  readonly norm: number;
  /** The distance from the guess, relative to the larger of the two. */
  readonly change: number;
  readonly converged: boolean;
  /** About how many multiplications it took. */
  readonly work: number;
}

/** After this many iterations, the terms that couple the modes may join the preconditioner. That costs more to set up. */
const PLAIN_ITERATIONS = 15;
/** Unless its residual bounds its error, a solve leaves at most this part of the residual that it found. */
const LEAST_PROGRESS = 0.1;
/** GMRES stalls on a flow if it restarts early, so a cycle is as long as this many numbers allow. */
const [SHORTEST_CYCLE, LONGEST_CYCLE, CYCLE_NUMBERS] = [60, 200, 5e6];
const ROUNDING = 1e-15;

/** Improves the core's fibres in place, until the residual is within `tolerance` of the load. */
export function solveLocal(
  stack: MatrixStack,
  system: LocalSystem,
  core: Staged,
  tolerance: number,
  maxIterations: number,
): LocalSolution {
  const { left, right, size, links, shift, inverses, load } = system;
  const { length } = core;
  const { kernels } = stack;
  const normOf = (vector: Pointer): number => Math.sqrt(kernels.dot(vector, vector, length));
  const { images, run } = stageLeftAction(stack, left, links, size, right.rank);
  const closings = [...images].flatMap(([state, image]) => {
    const overlap = right.operator.get(opposite(state));
    if (!overlap) return [];
    const close =
      overlap === 'identity'
        ? stageMultiple(stack, 1, length)
        : stageAlong(stack, overlap, size * left.rank, 1);
    return [{ image: image.at, close }];
  });
  const applyShift = stageMultiple(stack, shift, length);
  let products = 0;
  const apply = (from: Pointer, to: Pointer): void => {
    products++;
    applyShift(from, to, false);
    run(from);
    for (const { image, close } of closings) close(image, to, true);
  };
  const precondition = stagePreconditioner(
    stack,
    { inverses, shifts: fibreShifts(left, right, shift) },
    size,
  );

  const [rhs, x, before] = [load.at, core.at, stack.joined(core).at];
  const [loadNorm, guessNorm] = [normOf(rhs), normOf(x)];
  if (loadNorm === 0) kernels.clear(x, length);
  let goal: number | undefined;
  // A load that is far larger than shift·x, as that of a wall is, lets a small residual hide a large error.
  const goalOf = (residual: number): number =>
    (goal ??= Math.max(
      ROUNDING * loadNorm,
      Math.min(
        tolerance * loadNorm,
        Math.max(tolerance * Math.abs(shift) * guessNorm, LEAST_PROGRESS * residual),
      ),
    ));
  const restart = Math.min(LONGEST_CYCLE, Math.max(SHORTEST_CYCLE, Math.floor(CYCLE_NUMBERS / length)));
  const canAverage = hasCoupledLinks(links, size);
  const firstIterations = canAverage ? Math.min(PLAIN_ITERATIONS, maxIterations) : maxIterations;
  let residual = stagedGmres(
    stack,
    { length, restart, apply, precondition },
    rhs,
    x,
    goalOf,
    firstIterations,
  );
  if (residual > goalOf(residual) && firstIterations < maxIterations) {
    const averaged = averagedSystem(system, size);
    const second = averaged ? stagePreconditioner(stack, averaged, size) : precondition;
    const rest = maxIterations - firstIterations;
    residual = stagedGmres(stack, { length, restart, apply, precondition: second }, rhs, x, goalOf, rest);
  }
  const converged = residual <= Math.max(tolerance, ROUNDING) * loadNorm;
  const norm = normOf(x);
  if (!Number.isFinite(norm))
    throw new ComputationError(
      'A local solve overflowed; check that the operator is not singular, or rescale it.',
    );
  kernels.axpy(-1, x, before, length);
  const change = norm === 0 ? 1 : normOf(before) / Math.max(norm, guessNorm);
  const work = products * length * links.length * (Math.min(size, 64) + left.rank + right.rank);
  return { norm, change, converged, work };
}
