import type { Field } from '@rail/integrator';
import { compile } from '../formula/compile.js';
import { notFinite, type Place } from '../errors.js';
import { coordinatesOf, type Expression } from '../formula/expression.js';
import type { Use } from '../survey/survey.js';
import { pieceOf, type Piece, type Region } from './pieces.js';
import { peakOf, scatteredProbes, type Probe } from './probes.js';
import { regrouped } from './regroup.js';
import { soundSplit, type Splitter } from './sound-split.js';
import { termsOf } from './terms.js';

function splitterOn(region: Region): Splitter<Piece, Probe> {
  return {
    start: region.start,
    end: region.end,
    expanded: (part) => termsOf(part),
    regrouped,
    pieceOf: (term) => pieceOf(term, region),
    probesOf(pieces, t) {
      const scattered = scatteredProbes(region, t);
      return [...pieces.map((piece) => peakOf(piece, scattered, region)), ...scattered];
    },
    valueAt: ({ at }, probe) => at(...probe),
    compile(formula) {
      const at = compile(formula);
      return (probe) => at(...probe);
    },
  };
}

/**
 * A formula in x, y, z and t as a sum of separable fields and of one function for each remaining term.
 * With a `use`, the region's survey looks through it for jumps, pulses and narrow peaks.
 */
export function splitFormula(formula: Expression, region: Region, place: Place, use?: Use): Field {
  const trial = soundSplit(formula, splitterOn(region));
  if (trial.fault) throw notFinite(trial.fault.value, coordinatesOf(formula.uses, trial.fault.probe), place);
  if (use) region.survey?.noteTimes(formula, place);
  // The terms of (1 − exp(−r²))/r² each have a pole that their sum lacks.
  const hasShapes = trial.pieces.length > 1 && trial.pieces.some(({ isSeparable }) => !isSeparable);
  const isResolved = use && hasShapes && region.survey?.isResolved(formula);
  const fields = trial.pieces.map((piece) =>
    piece.field(place, isResolved && !piece.isSeparable ? undefined : use),
  );
  return fields.length > 1 ? fields : (fields[0] ?? 0);
}
