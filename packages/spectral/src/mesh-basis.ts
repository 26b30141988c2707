import type { FlatMatrix } from '@rail/linalg';
import type { Profile } from './axis.js';
import type { Banded } from './banded.js';
import type { Basis } from './basis.js';
import { MeshCoefficient } from './mesh-coefficient.js';
import { deltaOnMesh, pointMassOnMesh, projectOnMesh } from './mesh-projection.js';
import type { Element, Mesh } from './mesh.js';

/** How a kind of walled axis multiplies by one of its matrices. */
export type Multiplier = (matrix: Banded) => (columns: FlatMatrix) => FlatMatrix;

/** div(c·∂u) on weighted values, with no wall terms. */
export function stiffness(mesh: Mesh, c: Profile, breaks: readonly number[]): Banded {
  const coefficient = new MeshCoefficient(mesh, c, breaks);
  return mesh.diffusion((element) => coefficient.conductivitiesIn(element));
}

/** The piecewise polynomials of a mesh. */
export function meshBasis(mesh: Mesh, multiplier: Multiplier): Basis {
  /** A point that two elements share gets the weighted mean of their values. */
  const averaged = (valuesIn: (element: Element) => Float64Array): Float64Array => {
    let [least, greatest] = [Infinity, -Infinity];
    const means = mesh.valuesOf((element) => {
      const weights = mesh.localWeights(element);
      return valuesIn(element).map((value, j) => {
        least = Math.min(least, value);
        greatest = Math.max(greatest, value);
        return value * weights[j] * element.halfWidth;
      });
    });
    // Rounding must not take a value out of the range.
    return means.map((mean) => Math.min(Math.max(mean, least), greatest));
  };
  const gradient = (c: Profile, breaks: readonly number[]): Banded => {
    const coefficient = new MeshCoefficient(mesh, c, breaks);
    return mesh.derivative((element) => coefficient.valuesIn(element));
  };
  return {
    project: (f, breaks) => projectOnMesh(mesh, f, breaks),
    projectCoefficient(c, breaks) {
      const coefficient = new MeshCoefficient(mesh, c, breaks);
      return averaged((element) => coefficient.conservingValuesIn(element));
    },
    delta: (at) => deltaOnMesh(mesh, at),
    pointMass: (at) => pointMassOnMesh(mesh, at),
    product(c, breaks) {
      const coefficient = new MeshCoefficient(mesh, c, breaks);
      return averaged((element) => coefficient.valuesIn(element));
    },
    gradient: (c, breaks) => ({ apply: multiplier(gradient(c, breaks)) }),
    divergence: (c, breaks) => ({ apply: multiplier(gradient(c, breaks).negatedTranspose()) }),
    diffusion: (c, breaks) => ({ apply: multiplier(stiffness(mesh, c, breaks)) }),
  };
}
