"""Solvers on the full grid: Fourier methods on SciPy's FFT, and conjugate gradients for a steady problem."""
import time

import numpy as np
from scipy.fft import irfft, irfftn, rfft, rfftn
from scipy.sparse.linalg import LinearOperator, cg

from operators import dirichlet
from problems import PROBLEMS, SCHEMES
from tucker import multilinear


def counted(steps, most_seconds):
    """The numbers of equal steps. Raises TimeoutError once their pace shows that they would take far too long."""
    began = time.process_time()
    for step in range(steps):
        if step >= 3 and (time.process_time() - began) * steps / step > 1.5 * most_seconds:
            raise TimeoutError
        yield step


def lawson(u, decay, slope, dt):
    """One step of RK4 with an integrating factor. `decay` is that of the diffusion over half the step."""
    first = slope(u)
    half = decay * u
    first *= decay
    second = slope(half + dt / 2 * first)
    third = slope(half + dt / 2 * second)
    fourth = slope(decay * (half + dt * third))
    return decay * (half + dt / 6 * (first + 2 * (second + third))) + dt / 6 * fourth


def sample(terms, x):
    """A field, kept at size 1 along the axes that it does not vary on."""
    def line(f):
        values = f(x)
        return values[:1] if np.all(values == values[0]) else values

    def term(amplitude, *factors):
        a, b, c = np.ix_(*map(line, factors))
        return amplitude * a * b * c
    return sum(term(*each) for each in terms)


def periodic(name, scheme, n, steps, end, most_seconds):
    problem = PROBLEMS[name]
    x, dt, shape = problem.grid(n), end / steps, (n, n, n)
    k = np.fft.fftfreq(n, 1 / n) * np.pi / problem.half
    odd = np.where(np.arange(n) * 2 == n, 0, k)  # The first derivative drops the Nyquist mode.
    ik = [1j * each for each in np.ix_(odd, odd, odd[: n // 2 + 1])]
    laplacian = -problem.d * sum(np.ix_(k ** 2, k ** 2, k[: n // 2 + 1] ** 2))
    speeds = [(axis, sample(terms, x)) for axis, terms in enumerate(problem.velocity or []) if terms]

    def convection(u_hat):
        if problem.velocity is None:
            return -sum(ik) * rfftn(irfftn(u_hat, shape) ** 2 / 2)
        if all(speed.size == 1 for _, speed in speeds):
            return -sum(ik[axis] * speed for axis, speed in speeds) * u_hat
        u = irfftn(u_hat, shape)
        return -sum(ik[axis] * rfftn(speed * u) for axis, speed in speeds)

    u_hat = rfftn(np.broadcast_to(sample(problem.initial, x), shape))
    decay = np.exp(dt / 2 * laplacian) if scheme == "rk4" else None
    for _ in counted(steps, most_seconds):
        if scheme == "rk4":
            u_hat = lawson(u_hat, decay, convection, dt)
            continue
        stage, explicit, implicit = u_hat, [], []
        for implicit_row, explicit_row in SCHEMES[scheme]:
            explicit.append(convection(stage))
            rhs = u_hat.copy()
            for weight, slope in [*zip(explicit_row, explicit), *zip(implicit_row, implicit)]:
                rhs += (dt * weight) * slope
            stage = rhs / (1 - dt * implicit_row[-1] * laplacian)
            implicit.append(laplacian * stage)
        u_hat = stage
    u = irfftn(u_hat, shape)
    return lambda probes: u if probes is None else u[tuple(probes.T)]


def van_der_pol(n, end):
    """Plain RK4, with the longest step that is stable."""
    x = 12 * (np.arange(n)[:, None] + 0.5) / n - 6
    y = 2 * x.T
    k = np.arange(n // 2 + 1) * np.pi / 6
    odd = np.where(np.arange(len(k)) * 2 == n, 0, k)
    speed, along_x, along_y, diffusion = (2 - x * x) * y - x, -1j * odd[:, None], -0.5j * odd, -3 * (k / 2) ** 2

    def slope(u):
        return y * irfft(along_x * rfft(u, axis=0), n, axis=0) + irfft(along_y * rfft(speed * u) + diffusion * rfft(u), n)

    steps = int(end * odd.max() * (abs(y).max() + abs(speed).max() / 2) / 2.8) + 1
    u, dt = np.exp(-2 * ((x - 1) ** 2 + (y - 1) ** 2)) * 2 / np.pi, end / steps
    for _ in range(steps):
        first = slope(u)
        second = slope(u + dt / 2 * first)
        third = slope(u + dt / 2 * second)
        u = u + dt / 6 * (first + 2 * (second + third) + slope(u + dt * third))
    return lambda _: [(x * x * u).sum() * 288 / n ** 2]


def inclusion(n, rtol):
    """Conjugate gradients, with the plain Laplacian as the preconditioner."""
    x, root, diffuse = dirichlet(-1, 1, n)
    bump = lambda x: np.exp(-10 * x * x)
    plain, inner, scaling, shape = diffuse(np.ones_like), 100 * diffuse(bump), bump(x), (len(x),) * 3
    values, vectors = np.linalg.eigh(-plain)
    rates, across = sum(np.ix_(values, values, values)), np.outer(scaling, scaling).ravel()

    def apply(u):
        lines = [np.moveaxis(u.reshape(shape), k, 0).reshape(len(x), -1) for k in range(3)]
        return -sum(np.moveaxis((plain @ each + inner @ each * across).reshape(shape), 0, k) for k, each in enumerate(lines)).ravel()

    def precondition(r):
        return multilinear(multilinear(r.reshape(shape), [vectors.T] * 3) / rates, [vectors] * 3).ravel()

    ones = np.einsum("i,j,k->ijk", root, root, root).ravel()
    system, inverse = (LinearOperator((ones.size,) * 2, f, dtype=float) for f in (apply, precondition))
    u, _ = cg(system, ones, rtol=rtol, M=inverse, maxiter=500)
    return lambda _: [u @ ones]


def run(problem, n, end=None, scheme=None, steps=None, rtol=None, most_seconds=np.inf):
    if problem == "van-der-pol":
        return van_der_pol(n, end)
    return inclusion(n, rtol) if problem == "inclusion" else periodic(problem, scheme, n, steps, end, most_seconds)
