import type { Field, Problem } from '@rail/integrator';
import type { Axis } from '@rail/spectral';
import { DenseTensor, type Triple } from '@rail/tensor';
import { perMode } from '@rail/tensor/internal';
import type { ProblemData } from '../data/problem-data.js';
import type { Entry } from '../entry.js';
import type { SlotTexts } from '../explain-problem.js';
import { shortText } from '../formula/print.js';
import { compile } from '../formula/compile.js';
import { constant, substitute, type Expression } from '../formula/expression.js';
import { formulaOf, withValues, type Formula, type Scope, type Values } from '../formula/formula.js';
import type { Setup } from '../model.js';
import type { Presence } from '../sizes.js';
import { byDegree } from '../split/affine.js';
import type { Region } from '../split/pieces.js';
import { scatteredProbes } from '../split/probes.js';
import { splitFormula } from '../split/split-formula.js';
import type { Use } from '../survey/survey.js';
import { diffusionOn, readDiffusion } from './diffusion.js';
import { components, fieldScope } from './dimensions.js';
import { fluxesOf, needsPositiveSolution, requireFiniteAtStart, type Samples } from './nonlinear.js';
import { sourceTerms } from './source.js';

type Entries = { initial: Entry } & Partial<
  Record<'diffusion' | 'velocity' | 'flux' | 'source' | 'exact', Entry>
>;

/** A formula, or an array that has the values at the grid's own points. */
type Data = Formula | ((n: readonly number[]) => DenseTensor);

function fieldOf(data: Data | undefined, { values, n }: Setup, region: Region, use?: Use): Field {
  if (!data) return 0;
  return typeof data === 'function'
    ? data(n)
    : splitFormula(withValues(data, values), region, data.place, use);
}

function samplesOf(initial: Expression | DenseTensor, region: Region): Samples {
  const probes = scatteredProbes(region, region.start);
  if (!(initial instanceof DenseTensor)) {
    const at = compile(initial);
    return probes.map((probe) => ({ probe, u: at(...probe) }));
  }
  return probes.map((probe) => ({
    probe,
    u: initial.get(...perMode((mode) => region.points[mode].indexOf(probe[mode]))),
  }));
}

const fluxScope = ({ parameters, data }: Scope): Scope => ({
  parameters,
  data,
  variables: ['u'],
  refuse: (name) =>
    `A flux is a formula in u alone, without ${name}; give a flux a(x, y, z, t)·u as the velocity a.`,
});

/** The terms of [equation], before its parameters and grid are fixed. */
export interface Equation {
  termsOn(setup: Setup, axes: Triple<Axis>, region: Region): Omit<Problem, 'axes'>;
  texts(values: Values): SlotTexts;
}

export function readEquation(
  entries: Entries,
  present: Presence,
  constants: Scope,
  files: ProblemData,
): Equation {
  const scope = fieldScope(constants, present);
  const dataOf = (entry: Entry): Data => files.arrayOf(entry) ?? formulaOf(entry, scope);
  const given = dataOf(entries.initial);
  const diffusion = entries.diffusion && readDiffusion(entries.diffusion, present, constants);
  const velocity =
    entries.velocity && components(entries.velocity, present).map((each) => each && dataOf(each));
  const flux =
    entries.flux &&
    components(entries.flux, present).map((each) => each && formulaOf(each, fluxScope(scope)));
  const source =
    entries.source && formulaOf(entries.source, { ...scope, variables: [...scope.variables, 'u'] });
  const exact = entries.exact && formulaOf(entries.exact, scope);

  function texts(values: Values): SlotTexts {
    const textOf = (data: Data | undefined): string | undefined =>
      typeof data === 'object' ? shortText(withValues(data, values)) : undefined;
    const parts = source && byDegree(withValues(source, values));
    return {
      diffusion: perMode((mode) => textOf(diffusion?.[mode])),
      velocity: perMode((mode) => textOf(velocity?.[mode])),
      flux: perMode((mode) => textOf(flux?.[mode]) ?? '0'),
      ...(parts && {
        source: shortText(parts.free),
        reactionRate: shortText(parts.rate),
        reaction: shortText(parts.nonlinear),
      }),
    };
  }

  function termsOn(setup: Setup, axes: Triple<Axis>, region: Region): Omit<Problem, 'axes'> {
    const { values, n, start } = setup;
    const initial =
      typeof given === 'function'
        ? given
        : { ...given, expression: substitute(given.expression, new Map([['t', start]])) };
    // A projection overshoots beside a jump, and a term such as u·log(u) cannot take that. Means over cells do not.
    const mustKeepRange = source && needsPositiveSolution(withValues(source, values), region);
    const problem: { -readonly [Key in keyof Omit<Problem, 'axes'>]: Problem[Key] } = {
      initial: fieldOf(initial, setup, region, mustKeepRange ? 'coefficient' : 'initial'),
    };
    const samples = samplesOf(
      typeof initial === 'function' ? initial(n) : withValues(initial, values),
      region,
    );
    if (diffusion) problem.diffusion = diffusionOn(diffusion, values, region);
    if (velocity) problem.velocity = perMode((mode) => fieldOf(velocity[mode], setup, region, 'coefficient'));
    if (flux) {
      const expressions = perMode((mode) => {
        const formula = flux[mode];
        const expression = formula ? withValues(formula, values) : constant(0);
        if (formula) requireFiniteAtStart(expression, samples, formula.place);
        return expression;
      });
      problem.flux = fluxesOf(expressions);
    }
    if (source)
      Object.assign(
        problem,
        sourceTerms(withValues(source, values), source.place, { axes, region, samples }),
      );
    if (exact) problem.exact = fieldOf(exact, setup, region);
    return problem;
  }

  return { termsOn, texts };
}
