import { multiply } from '@rail/linalg';
import { asColumn, project } from '@rail/linalg/internal';
import { weakDiffusion, weakDivergence, weakGradient, weakProduct } from '@rail/spectral/internal';
import type { Mode, Triple } from '@rail/tensor';
import { MODE_NAMES, MODES, perMode, type TuckerParts } from '@rail/tensor/internal';
import type { Operand } from '../../problem/equation-term.js';
import { mapFactors, total, type Term } from '../../space/term.js';
import {
  composed,
  diagonalFactor,
  type AxisFactor,
  type FactorForm,
  type KroneckerTerm,
} from '../kronecker.js';
import type { Coefficient } from './coefficients.js';
import { boundOf, lineTimes, type Line, type LineProduct } from './lines.js';
import { largestWavenumber, type Nodes } from './nodes.js';
import type { NamedField, PlacedTerm, TermSpace } from './term-space.js';

const WEAK_FORMS = { gradient: weakGradient, divergence: weakDivergence, diffusion: weakDiffusion };

const scaling = (line: Line | undefined, nodes: Nodes): AxisFactor | undefined =>
  line && diagonalFactor(`${line.name} at ${nodes.name}`, line.values());

/** From a term's values at its nodes, times a line of its coefficient, to the rate along one axis. */
export function outerFactor({ term, nodes }: PlacedTerm, mode: Mode, line?: Line): AxisFactor | undefined {
  const { divergence, collect } = nodes[mode];
  return composed(term.divergence === MODE_NAMES[mode] ? divergence : collect, scaling(line, nodes[mode]));
}

/** One operand of a term, as a linear map of its field. */
export class OperandMap {
  /** The index of the field. */
  readonly from: number;
  private readonly field: NamedField;
  private readonly summed: Triple<Nodes | undefined>;
  private readonly weight: Coefficient;

  constructor(
    private readonly space: TermSpace,
    private readonly placed: PlacedTerm,
    private readonly operand: Operand,
  ) {
    this.from = space.indexOf(operand);
    this.field = space.fields[this.from];
    this.summed = perMode((mode) => space.summedNodes(operand, mode));
    const nodes = perMode((mode) => this.summed[mode] ?? placed.nodes[mode]);
    this.weight = space.coefficients.sample(operand.weight ?? 1, `A weight in ${placed.name}`, nodes);
  }

  get isSteady(): boolean {
    return this.weight.isSteady;
  }

  /** For messages. */
  get name(): string {
    const { derivative, integral = [] } = this.operand;
    const local = derivative ? `d${derivative}(${this.field.name})` : this.field.name;
    return integral.length > 0 ? `integral(${local})` : local;
  }

  /** About the most by which the operand magnifies its field's values. */
  magnification(time: number): number {
    const along = MODES.map((mode) => {
      const slope = this.differentiates(mode) ? largestWavenumber(this.field.grid.axes[mode]) : 1;
      return slope * (this.summed[mode]?.roots.reduce((sum, root) => sum + root * root, 0) ?? 1);
    });
    return boundOf(this.weight.at(time)) * along[0] * along[1] * along[2];
  }

  /** The operand's weighted values at the term's nodes. */
  evaluate(fields: readonly TuckerParts[], time: number): TuckerParts {
    const valuesWith = ({ weight, lines }: LineProduct): Term => ({
      ...mapFactors(fields[this.from], (columns, mode) => {
        const factor = this.innerFactor(mode, lines[mode]);
        return factor?.apply(columns) ?? columns;
      }),
      weight,
    });
    const products = this.weight.at(time);
    return total(products.length > 0 ? products.map(valuesWith) : [valuesWith(ZERO)]);
  }

  /** The map from the field to the rate, if the term were coefficient·operand. */
  operator(coefficient: readonly LineProduct[], time: number): KroneckerTerm[] {
    if (MODES.some((mode) => this.differentiates(mode) && this.lacks(mode))) return [];
    const terms = coefficient.flatMap((outer) =>
      this.weight.at(time).map((inner) => this.term(outer, inner)),
    );
    return terms.filter(({ weight }) => weight !== 0);
  }

  private differentiates(mode: Mode): boolean {
    return this.operand.derivative === MODE_NAMES[mode];
  }

  private lacks(mode: Mode): boolean {
    return this.field.grid.axes[mode].n === 1;
  }

  private term(outer: LineProduct, inner: LineProduct): KroneckerTerm {
    let weight = outer.weight * inner.weight;
    const factors = perMode((mode) => {
      const [line, weightLine] = [outer.lines[mode], inner.lines[mode]];
      if (!this.summed[mode] && !this.lacks(mode)) return this.localFactor(mode, lineTimes(line, weightLine));
      const factor = composed(outerFactor(this.placed, mode, line), this.innerFactor(mode, weightLine));
      if (!factor || !this.lacks(mode) || this.space.grid.axes[mode].n > 1) return factor;
      // Between two single points, the map is a number.
      weight *= factor.apply(asColumn(Float64Array.of(1))).data[0];
      return undefined;
    });
    return { weight, factors };
  }

  /** From the field to the operand at the term's nodes, along one axis. */
  private innerFactor(mode: Mode, weight: Line | undefined): AxisFactor | undefined {
    const summed = this.summed[mode];
    const nodes = this.placed.nodes[mode];
    const weighted = composed(scaling(weight, summed ?? nodes), this.toNodes(mode, summed ?? nodes));
    if (!summed) return weighted;
    const sum: AxisFactor = {
      name: `sum over ${summed.name} for ${this.space.fields[this.space.own].name} at ${nodes.name}`,
      apply: (columns) => multiply(asColumn(nodes.roots), project(asColumn(summed.roots), columns)),
    };
    return composed(sum, weighted);
  }

  private toNodes(mode: Mode, nodes: Nodes): AxisFactor | undefined {
    if (!this.lacks(mode)) return this.differentiates(mode) ? nodes.slopes : nodes.values;
    const scale = this.differentiates(mode) ? 0 : 1 / this.field.grid.roots[mode][0];
    const constant = asColumn(nodes.roots.map((root) => scale * root));
    return {
      name: `constant ${this.name} at ${nodes.name}`,
      apply: (value) => multiply(constant, value),
    };
  }

  /** Along an axis that both fields have, and over which nothing is summed. */
  private localFactor(mode: Mode, line: Line | undefined): AxisFactor | undefined {
    const { term } = this.placed;
    const nodes = this.placed.nodes[mode];
    const differentiates = this.differentiates(mode);
    const isWall = term.wall?.axis === MODE_NAMES[mode];
    const kind = kindOf(differentiates, term.divergence === MODE_NAMES[mode]);
    if (kind === 'product' && !line && !isWall) return undefined;
    const isExact = !isWall && (!line || !!line.profile);
    const name = `${kind} with ${line?.name ?? 1}${isExact ? '' : ` at ${nodes.name}`}`;
    return this.space.factor(mode, name, line?.isSteady ?? true, () => {
      if (isExact) return exactFactor(kind, nodes, line);
      const values = nodes.averaged(line?.values() ?? Float64Array.of(1));
      if (kind === 'product') return diagonalFactor(name, values);
      const parts = [this.toNodes(mode, nodes), outerFactor(this.placed, mode, line)];
      return {
        form: isWall ? undefined : { kind, values },
        apply: (columns) => parts.reduce((result, part) => part?.apply(result) ?? result, columns),
      };
    });
  }
}

const ZERO: LineProduct = { weight: 0, lines: [undefined, undefined, undefined] };

function kindOf(differentiates: boolean, diverges: boolean): FactorForm['kind'] {
  if (diverges) return differentiates ? 'diffusion' : 'divergence';
  return differentiates ? 'gradient' : 'product';
}

/** The axis's own weak form, which sees the line between the points too. */
function exactFactor(kind: FactorForm['kind'], { axis }: Nodes, line?: Line): Omit<AxisFactor, 'name'> {
  const { valueAt = 1, breaks = [] } = line?.profile ?? {};
  const product = weakProduct(axis, valueAt, breaks);
  const map = kind === 'product' ? product : WEAK_FORMS[kind](axis, valueAt, breaks);
  return { form: { kind, values: line && product.diagonal }, apply: (columns) => map.apply(columns) };
}
