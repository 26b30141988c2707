import type { Axis } from '@rail/spectral';
import { elementEdges, elementNodes } from './element-nodes.js';
import { faceNodes } from './face-nodes.js';
import { gridNodes, type Nodes } from './nodes.js';

/** Chooses the nodes of terms along one axis, and builds each kind once. */
export class AxisNodes {
  readonly grid: Nodes;
  private flux?: Nodes;

  constructor(readonly axis: Axis) {
    this.grid = gridNodes(axis);
  }

  /** For a flux that holds a derivative along the axis. */
  forDiffusion(): Nodes {
    const { axis, grid } = this;
    if (axis.n === 1) return grid;
    if (!axis.walls) return (this.flux ??= faceNodes(axis));
    if (!this.flux) {
      const edges = elementEdges(axis);
      this.flux = edges.length > 2 ? elementNodes(axis, edges) : grid;
    }
    return this.flux;
  }

  /** For any other term. Where data may jump, it is taken from both sides. */
  forValues(): Nodes {
    return this.axis.walls && this.axis.breaks?.length ? this.forDiffusion() : this.grid;
  }
}
