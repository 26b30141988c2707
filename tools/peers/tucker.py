"""Tucker tensors in NumPy, as (core, [three factors]). A sum is a list of them."""
import numpy as np
from scipy.linalg import qr, solve, svd

random = np.random.default_rng(0)


def multilinear(core, matrices):
    for matrix in matrices:  # Each pass contracts the leading mode and moves it last.
        core = (core.reshape(core.shape[0], -1).T @ matrix.T).reshape(*core.shape[1:], matrix.shape[0])
    return core


def unfold(core, mode):
    return np.moveaxis(core, mode, 0).reshape(core.shape[mode], -1)


def root(wide):
    """A square matrix with the same Gram matrix."""
    return qr(wide.T, mode="r", check_finite=False)[0][: len(wide)].T


def project(terms, bases):
    return sum(multilinear(core, [b.T @ f for b, f in zip(bases, factors)]) for core, factors in terms)


def span(columns, tolerance):
    if columns.shape[1] > columns.shape[0]:
        columns = root(columns)
    u, s, _ = svd(columns, full_matrices=False, check_finite=False, lapack_driver="gesvd")
    return u[:, : max(1, int((s > tolerance * s[0]).sum()))]


def hosvd(core, factors, budget):
    kept = []
    for factor in factors:
        fibres = core.reshape(core.shape[0], -1)
        u, s, _ = svd(root(fibres), full_matrices=False, lapack_driver="gesvd")
        rank = max(1, int((np.cumsum(s[::-1] ** 2)[::-1] > budget ** 2 / 3).sum()))
        core = (fibres.T @ u[:, :rank]).reshape(*core.shape[1:], rank)
        kept.append(factor @ u[:, :rank])
    return core, kept


def merge(terms):
    bases = [span(np.hstack([f[mode] / np.linalg.norm(f[mode], axis=0) for _, f in terms]), 1e-14) for mode in range(3)]
    return project(terms, bases), bases


def ranges(terms, width, tolerance):
    """The mode ranges of a sum, from Khatri-Rao random probes."""
    n = len(terms[0][1][0])
    while True:
        probes, images = [random.standard_normal((n, width)) for _ in range(3)], [0, 0, 0]
        for core, factors in terms:
            p = [factor.T @ probe for factor, probe in zip(factors, probes)]
            last, first = core @ p[2], np.tensordot(p[0], core, (0, 0))
            small = [(last * p[1]).sum(1), (last * p[0][:, None]).sum(0), (first * p[1].T[:, :, None]).sum(1).T]
            images = [image + factor @ each for image, factor, each in zip(images, factors, small)]
        bases = [span(image, tolerance) for image in images]
        if max(basis.shape[1] for basis in bases) + 4 <= width or width >= n:
            return bases
        width = int(1.5 * width)


def square(core, factors, tolerance):
    """u * u, by interpolation on the range of the factors' products."""
    bases, rows = [], []
    for mode, factor in enumerate(factors):
        weighted, width = factor @ root(unfold(core, mode)), 2 * factor.shape[1] + 8
        while True:
            q = span(np.prod(weighted @ random.standard_normal((2, weighted.shape[1], width)), axis=0), tolerance)
            if q.shape[1] + 4 <= width:
                break
            width = int(1.5 * width)
        picked = qr(q.T, mode="r", pivoting=True)[1][: q.shape[1]]
        bases.append(solve(q[picked].T, q.T).T)
        rows.append(factor[picked])
    return multilinear(core, rows) ** 2, bases
