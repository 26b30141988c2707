// One operand of a term along one axis. A term's operator is a product of these, in either format.
import { multiply } from '@rail/linalg';
import { asColumn, project } from '@rail/linalg/internal';
import type { Axis } from '@rail/spectral';
import { weakDiffusion, weakDivergence, weakGradient, weakProduct } from '@rail/spectral/internal';
import { composed, diagonalFactor, type AxisFactor, type FactorForm } from '../kronecker.js';
import { withForm } from '../pointwise-term.js';
import { lineTimes, type Line } from './lines.js';
import { largestWavenumber, type Nodes } from './nodes.js';

const WEAK_FORMS = { gradient: weakGradient, divergence: weakDivergence, diffusion: weakDiffusion };

/** What a term and one of its operands do along an axis. */
export interface AxisRole {
  /** Where the term is evaluated. */
  readonly nodes: Nodes;
  readonly diverges: boolean;
  readonly isWall: boolean;
  /** The name of the field whose equation the term is in. */
  readonly owner: string;
  /** The axis as the operand's field has it, and the operand's name. */
  readonly axis: Axis;
  readonly name: string;
  readonly differentiates: boolean;
  /** The nodes over which the operand sums, if it takes an integral or a value. */
  readonly summed?: Nodes;
  /** The factors that never change, by name. All terms of an equation share them. */
  readonly steadyFactors: Map<string, AxisFactor>;
}

const scaling = (line: Line | undefined, nodes: Nodes): AxisFactor | undefined =>
  line && diagonalFactor(`${line.name} at ${nodes.name}`, line.values());

/** From a term's values at its nodes, times a line of its coefficient, to the rate. */
export function collecting(nodes: Nodes, diverges: boolean, line?: Line): AxisFactor | undefined {
  return composed(diverges ? nodes.divergence : nodes.collect, scaling(line, nodes));
}

export class AxisMap {
  /** Whether the operand's field does not lie on the axis. */
  private readonly lacks: boolean;

  constructor(private readonly role: AxisRole) {
    this.lacks = role.axis.n === 1;
  }

  get vanishes(): boolean {
    return this.lacks && this.role.differentiates;
  }

  /** About the most by which the operand magnifies its field's values. */
  get magnification(): number {
    const { differentiates, axis, summed } = this.role;
    const slope = differentiates ? largestWavenumber(axis) : 1;
    return slope * (summed?.roots.reduce((sum, root) => sum + root * root, 0) ?? 1);
  }

  /** From the field to the rate, for a line of the coefficient and one of the operand's weight. */
  whole(line: Line | undefined, weight: Line | undefined): { factor?: AxisFactor; scale: number } {
    const { nodes, diverges, summed } = this.role;
    if (!summed && !this.lacks) return { factor: this.local(lineTimes(line, weight)), scale: 1 };
    const factor = composed(collecting(nodes, diverges, line), this.inner(weight));
    if (!factor || !this.lacks || nodes.axis.n > 1) return { factor, scale: 1 };
    // Between two single points, the map is a number.
    return { scale: factor.apply(asColumn(Float64Array.of(1))).data[0] };
  }

  /** From the field to the operand at the term's nodes. */
  inner(weight: Line | undefined): AxisFactor | undefined {
    const { summed, nodes, owner } = this.role;
    const weighted = composed(scaling(weight, summed ?? nodes), this.toNodes(summed ?? nodes));
    if (!summed) return weighted;
    const sum: AxisFactor = {
      name: `sum over ${summed.name} for ${owner} at ${nodes.name}`,
      apply: (columns) => multiply(asColumn(nodes.roots), project(asColumn(summed.roots), columns)),
    };
    return composed(sum, weighted);
  }

  /** The same with what it does, where that is local. */
  innerWithForm(weight: Line | undefined): AxisFactor | undefined {
    const { summed, differentiates } = this.role;
    if (summed || this.lacks) return this.inner(weight);
    return withForm(this.inner(weight), { kind: kindOf(differentiates, false), values: weight?.values() });
  }

  private toNodes(nodes: Nodes): AxisFactor | undefined {
    const { differentiates, axis, name } = this.role;
    if (!this.lacks) return differentiates ? nodes.slopes : nodes.values;
    const scale = differentiates ? 0 : 1 / Math.sqrt(axis.weights[0]);
    const constant = asColumn(nodes.roots.map((root) => scale * root));
    return { name: `constant ${name} at ${nodes.name}`, apply: (value) => multiply(constant, value) };
  }

  /** Along an axis that both fields have, and over which nothing is summed. */
  private local(line: Line | undefined): AxisFactor | undefined {
    const { nodes, differentiates, diverges, isWall, steadyFactors } = this.role;
    const kind = kindOf(differentiates, diverges);
    if (kind === 'product' && !line && !isWall) return undefined;
    const isExact = !isWall && (!line || !!line.profile);
    const name = `${kind} with ${line?.name ?? 1}${isExact ? '' : ` at ${nodes.name}`}`;
    const factor = steadyFactors.get(name) ?? {
      ...(isExact ? exactFactor(kind, nodes, line) : this.sampledFactor(kind, line)),
      name,
    };
    if (line?.isSteady ?? true) steadyFactors.set(name, factor);
    return factor;
  }

  private sampledFactor(kind: FactorForm['kind'], line: Line | undefined): Omit<AxisFactor, 'name'> {
    const { nodes, diverges, isWall } = this.role;
    const values = nodes.averaged(line?.values() ?? Float64Array.of(1));
    if (kind === 'product') return diagonalFactor('', values);
    const parts = [this.toNodes(nodes), collecting(nodes, diverges, line)];
    return {
      form: isWall ? undefined : { kind, values },
      apply: (columns) => parts.reduce((result, part) => part?.apply(result) ?? result, columns),
    };
  }
}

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
