"""3d-RAIL in NumPy: each stage is compressed once, then solved to the tolerance by K and G steps."""
import numpy as np
from scipy.linalg import eigh

from problems import PROBLEMS, SCHEMES
from tucker import hosvd, merge, multilinear, project, random, ranges, root, span, square, unfold

MOST_SWEEPS = 20


class Solver:
    def __init__(self, problem, n, tolerance):
        self.problem, self.n, self.tolerance = problem, n, tolerance
        k = np.arange(n // 2 + 1) * np.pi / problem.half
        self.second = -problem.d * k ** 2
        self.first = 1j * np.where(np.arange(len(k)) * 2 == n, 0, k)
        self.cut = tolerance / 100
        self.velocity = [self.sample(terms) for terms in problem.velocity or []]
        self.u = hosvd(*merge(self.sample(problem.initial)), 1e-14)

    def sample(self, terms):
        x = self.problem.grid(self.n)
        return [(np.full((1, 1, 1), float(a)), [f(x)[:, None] for f in lines]) for a, *lines in terms]

    def apply(self, symbol, columns):
        return np.fft.irfft(symbol[:, None] * np.fft.rfft(columns, axis=0), self.n, axis=0)

    def along(self, symbol, mode, core, factors):
        return core, [self.apply(symbol, factor) if each == mode else factor for each, factor in enumerate(factors)]

    def convection(self, core, factors):
        if self.problem.velocity is None:
            squared, bases = square(core, factors, self.cut)
            return [self.along(self.first, mode, -squared / 2, bases) for mode in range(3)]
        return [self.along(self.first, mode, -a.item() * core, [line * factor for line, factor in zip(lines, factors)])
                for mode in range(3) for a, lines in self.velocity[mode]]

    def diagonalize(self, basis):
        values, vectors = eigh(basis.T @ self.apply(self.second, basis))
        return values, basis @ vectors

    def k_step(self, rhs, gamma, rates, bases, mode):
        core, factors = rhs
        maps = [np.eye(core.shape[m]) if m == mode else bases[m].T @ factors[m] for m in range(3)]
        w = np.fft.rfft(factors[mode], axis=0)
        w = (np.vstack([w.real, w.imag]) @ unfold(multilinear(core, maps), mode)).reshape(2, len(w), -1)
        w /= 1 - gamma * (self.second[:, None] + np.add.outer(*[rates[m] for m in range(3) if m != mode]).ravel())
        if w.shape[2] > (width := 2 * bases[mode].shape[1] + 8):
            w = w @ random.standard_normal((w.shape[2], width))
        return span(np.fft.irfft(w[0] + 1j * w[1], self.n, axis=0), self.cut)

    def stage(self, terms, gamma):
        budget = self.tolerance * np.linalg.norm(self.u[0]) / 4
        bases = ranges(terms, max(self.u[0].shape) + 12, self.cut)
        rhs = hosvd(project(terms, bases), bases, budget)
        bases = rhs[1]
        for _ in range(MOST_SWEEPS):
            rates, bases = zip(*map(self.diagonalize, bases))
            core = project([rhs], bases) / (1 - gamma * sum(np.ix_(*rates)))
            outside = [self.apply(self.second, basis) - basis * rate for basis, rate in zip(bases, rates)]
            errors = [self.apply(gamma / (1 - gamma * self.second), each) @ root(unfold(core, mode))
                      for mode, each in enumerate(outside)]
            if np.linalg.norm([np.linalg.norm(error) for error in errors]) <= budget:
                return hosvd(core, bases, self.tolerance * np.linalg.norm(core))
            bases = [span(np.hstack([self.k_step(rhs, gamma, rates, bases, mode), bases[mode]]), 1e-12) for mode in range(3)]
        raise ArithmeticError("a stage did not converge")

    def step(self, dt, scheme):
        stage, explicit, implicit = self.u, [], []
        for implicit_row, explicit_row in scheme:
            explicit.append(self.convection(*stage))
            if stage is not self.u:
                implicit.append([self.along(self.second, mode, *stage) for mode in range(3)])
            slopes = [*zip(explicit_row, explicit), *zip(implicit_row, implicit)]
            terms = [self.u] + [(dt * weight * core, factors) for weight, slope in slopes for core, factors in slope]
            stage = self.stage(terms, dt * implicit_row[-1])
        self.u = stage


def run(problem, scheme, n, steps, end, tolerance):
    solver = Solver(PROBLEMS[problem], n, tolerance)
    for _ in range(steps):
        solver.step(end / steps, SCHEMES[scheme])

    def values(probes):
        u = multilinear(*solver.u)
        return u if probes is None else u[tuple(probes.T)]
    return values
