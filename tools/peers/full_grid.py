"""A full-grid Fourier IMEX solver on SciPy's FFT."""
import numpy as np
from scipy.fft import irfftn, rfftn


def sample(terms, x):
    """A field, kept at size 1 along the axes that it does not vary on."""
    def line(f):
        values = f(x)
        return values[:1] if np.all(values == values[0]) else values

    def term(amplitude, *factors):
        a, b, c = np.ix_(*map(line, factors))
        return amplitude * a * b * c
    return sum(term(*each) for each in terms)


def solve(problem, scheme, n, steps, end, _tolerance):
    """Returns a function that gives the solution on the grid."""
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
    for _ in range(steps):
        stage, explicit, implicit = u_hat, [], []
        for implicit_row, explicit_row in scheme:
            explicit.append(convection(stage))
            rhs = u_hat.copy()
            for weight, slope in [*zip(explicit_row, explicit), *zip(implicit_row, implicit)]:
                rhs += (dt * weight) * slope
            stage = rhs / (1 - dt * implicit_row[-1] * laplacian)
            implicit.append(laplacian * stage)
        u_hat = stage
    u = irfftn(u_hat, shape)
    return lambda: u
