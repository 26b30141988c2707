import { Fft } from '@rail/linalg/internal';
import type { Axis } from '@rail/spectral';
import { weakProduct } from '@rail/spectral/internal';
import type { AxisFactor } from '../kronecker.js';
import type { Nodes, Profile } from './nodes.js';

/**
 * The upper faces of the cells of a periodic axis. The derivative there keeps the shortest wave, so a diffusive
 * flux that is taken there damps it.
 */
export function faceNodes(axis: Axis): Nodes {
  const { from, to, n } = axis;
  const cell = (to - from) / n;
  const fft = new Fft(n);
  const points = axis.points.map((x) => x + cell / 2);

  /** Moves each wave by half a cell, up or down, and may differentiate it. */
  function shift(name: string, direction: 1 | -1, differentiates: boolean): AxisFactor {
    const symbol = new Float64Array(2 * n);
    for (let k = 0; k < n; k++) {
      const angle = (Math.PI * (2 * k <= n ? k : k - n)) / n;
      const wavenumber = (2 * angle) / cell;
      const [real, imaginary] = [Math.cos(angle), direction * Math.sin(angle)];
      symbol.set(differentiates ? [-wavenumber * imaginary, wavenumber * real] : [real, imaginary], 2 * k);
    }
    // The shortest wave of real data is real.
    if (n % 2 === 0) symbol[n + 1] = 0;
    return { name, apply: (columns) => fft.multiply(symbol, columns) };
  }

  /** The means over the cells about the faces are those of the shifted function about the points. */
  function sample({ valueAt, breaks }: Profile): Float64Array {
    if (breaks.length === 0) return points.map((x) => valueAt(x));
    const wrapped = (x: number): number => (x > to ? x - (to - from) : x < from ? x + (to - from) : x);
    const shifted = [...breaks.filter((x) => x > from && x < to), to].map((x) => wrapped(x - cell / 2));
    return weakProduct(axis, (x) => valueAt(wrapped(x + cell / 2)), shifted).diagonal;
  }

  return {
    name: 'the faces',
    axis,
    points,
    roots: axis.weights.map(Math.sqrt),
    values: shift('values at the faces', 1, false),
    slopes: shift('slopes at the faces', 1, true),
    collect: shift('rate from the faces', -1, false),
    divergence: shift('divergence from the faces', -1, true),
    sample,
    averaged: (values) => values.map((value, i) => (value + values[(i + n - 1) % n]) / 2),
  };
}
