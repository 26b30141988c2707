import { readProblemFile } from '@rail/model';

/** A wave that travels and decays, with the given lines in [time] and in [outputs]. */
export function wave({ time = 'steps = 40', outputs = '' } = {}) {
  const file = `
[parameters]
d = 0.25
[domain]
x = [0, "2*pi"]
y = [0, "2*pi"]
n = [12, 8]
[equation]
initial = "2 + sin(x)*cos(y)"
diffusion = "d"
velocity = [1, 0]
exact = "2 + exp(-2*d*t)*sin(x - t)*cos(y)"
[time]
end = 2
${time}
[truncation]
tolerance = 1e-12
${outputs && `[outputs]\n${outputs}`}
`;
  return readProblemFile(file, { name: 'wave.toml' });
}

export const exactWave = (x, y, t, d = 0.25) => 2 + Math.exp(-2 * d * t) * Math.sin(x - t) * Math.cos(y);

/** It is π²·exp(−4·d·t). */
export const VARIANCE = 'integral((u - 2)^2)';
