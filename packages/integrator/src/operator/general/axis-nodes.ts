import type { Axis } from '@rail/spectral';
import { conductingNodes } from './conducting-nodes.js';
import { elementEdges, elementNodes } from './element-nodes.js';
import { faceNodes } from './face-nodes.js';
import { gridNodes, type Nodes } from './nodes.js';

interface FluxNodes {
  readonly plain: Nodes;
  readonly conducting: Nodes;
}

/** Chooses the nodes of terms along one axis, and builds each kind once. */
export class AxisNodes {
  readonly grid: Nodes;
  private flux?: FluxNodes;

  constructor(readonly axis: Axis) {
    this.grid = gridNodes(axis);
  }

  /** For a flux that holds a derivative along the axis. */
  forDiffusion(): Nodes {
    return (this.flux ??= this.fluxNodes()).conducting;
  }

  /** For any other term. Where data may jump, it is taken from both sides. */
  forValues(): Nodes {
    return this.axis.walls && this.axis.breaks?.length ? (this.flux ??= this.fluxNodes()).plain : this.grid;
  }

  private fluxNodes(): FluxNodes {
    const { axis, grid } = this;
    if (!axis.walls && axis.n > 1) {
      const faces = faceNodes(axis);
      return { plain: faces, conducting: conductingNodes(faces) };
    }
    const edges = axis.walls ? elementEdges(axis) : [];
    if (edges.length <= 2) return { plain: grid, conducting: grid };
    const plain = elementNodes(axis, edges);
    // Each earlier edge is two nodes.
    const pairs = edges.flatMap((edge, element) => (edges[element + 1] === edge + 1 ? [edge + element] : []));
    return { plain, conducting: conductingNodes(plain, pairs) };
  }
}
