import { euclideanNorm, requireInteger } from '@rail/linalg/internal';
import { mirrored, scaledCore, sweepCores, type Core } from './core.js';
import { balance, exponentOf, timesPowerOfTwo, type ScaledCores } from './scaling.js';
import { requireTrain, Train } from './train.js';

/** All cores but the last are left-orthogonal. The last has the norm `norm`, which is near 1 or is 0. */
export interface OrthogonalForm extends ScaledCores {
  readonly norm: number;
}

const orthogonalForms = new WeakMap<Train, OrthogonalForm>();

/** Scales one core of the list to a norm near 1, in place. Returns the exponent that was taken out. */
function normalizeCore(cores: Core[], mode: number): number {
  const exponent = exponentOf(euclideanNorm(cores[mode].data));
  if (exponent !== 0) cores[mode] = scaledCore(cores[mode], 2 ** -exponent);
  return exponent;
}

/** Makes all cores but the last left-orthogonal, by a sweep of QR factorizations. With `isMirrored`, those of the mirror image. */
export function sweepQr(scaled: ScaledCores, isMirrored = false): OrthogonalForm {
  let { exponent } = scaled;
  const cores = sweepCores(scaled.cores, isMirrored, (stack, core) => {
    const { q, r } = stack.qr(core);
    const taken = exponentOf(stack.norm(r));
    stack.kernels.scale(2 ** -taken, r.at, r.length);
    exponent += taken;
    return { basis: q, coordinates: r };
  });
  const last = cores.length - 1;
  exponent += normalizeCore(cores, last);
  return { cores, exponent, norm: euclideanNorm(cores[last].data) };
}

/** The form is kept with the train, since norms, inner products and sums all start from it. */
export function orthogonalForm(train: Train): OrthogonalForm {
  const form = orthogonalForms.get(train) ?? sweepQr(balance(train.cores));
  orthogonalForms.set(train, form);
  return form;
}

/** The train of cores that are left-orthogonal but for the last. */
export function fromOrthogonal(scaled: ScaledCores): Train {
  const cores = [...scaled.cores];
  const last = cores.length - 1;
  const exponent = scaled.exponent + normalizeCore(cores, last);
  const data = cores[last].data.map((value) => timesPowerOfTwo(value, exponent));
  const train = new Train(cores.with(last, { ...cores[last], data }));
  orthogonalForms.set(train, { cores, exponent, norm: euclideanNorm(cores[last].data) });
  return train;
}

/** The same tensor, with left-orthogonal cores before `center` and right-orthogonal ones after it. Default: the last. */
export function orthogonalize(train: Train, center?: number): Train {
  requireTrain(train);
  const last = train.shape.length - 1;
  const form = orthogonalForm(train);
  if (center === undefined) return fromOrthogonal(form);
  requireInteger(center, 'center', 0, last);
  const { cores, exponent } = sweepQr({ ...form, cores: form.cores.slice(center) }, true);
  const result = [...form.cores.slice(0, center), ...mirrored(cores)];
  const data = result[center].data.map((value) => timesPowerOfTwo(value, exponent));
  return new Train(result.with(center, { ...result[center], data }));
}
