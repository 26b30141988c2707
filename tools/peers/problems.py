"""The benchmark's problems, u_t + div(a u) = d lap u on the periodic box (-half, half)^3, and its schemes."""
from dataclasses import dataclass
from typing import Callable, Optional

import numpy as np
from scipy.special import ive

NU = 1 - np.sqrt(2) / 2
DELTA = 1 - 1 / (2 * NU)
# The implicit and the explicit row of each stage after the first.
SCHEMES = {
    "imex222": [([NU], [NU]), ([1 - NU, NU], [DELTA, 1 - DELTA])],
    "imex443": [([1 / 2], [1 / 2]), ([1 / 6, 1 / 2], [11 / 18, 1 / 18]), ([-1 / 2, 1 / 2, 1 / 2], [5 / 6, -5 / 6, 1 / 2]),
                ([3 / 2, -3 / 2, 1 / 2, 1 / 2], [1 / 4, 7 / 4, 3 / 4, -7 / 4])],
}


@dataclass
class Problem:
    """A field is a list of separable terms (amplitude, f(x), g(y), h(z))."""
    half: float
    d: float
    initial: list
    velocity: Optional[list]  # None stands for Burgers' flux.
    exact: Callable

    def grid(self, n):
        return self.half * ((2 * np.arange(n) + 1) / n - 1)

    def l1_error(self, u, t):
        x = self.grid(len(u))
        return float(np.abs(u - self.exact(*np.ix_(x, x, x), t)).sum() * (x[1] - x[0]) ** 3)


one = np.ones_like


def gauss(rate, centre=0.0):
    return lambda x: np.exp(-rate * (x - centre) ** 2)


def coordinate(amplitude, axis):
    return [(amplitude, *[(lambda x: x) if each == axis else one for each in range(3)])]


def advection_diffusion(d=1 / 6):
    def exact(x, y, z, t):
        return 1 + sum(np.exp(-3 * d * k * k * t) * np.sin(k * (x - t)) * np.sin(k * (y - t)) * np.sin(k * (z - t))
                       for k in (1, 2))
    unit = [(1, one, one, one)]
    waves = [(1, *[lambda x, k=k: np.sin(k * x)] * 3) for k in (1, 2)]
    return Problem(np.pi, d, unit + waves, [unit] * 3, exact)


def rotation(d=1 / 12):
    def exact(x, y, z, t):
        cos, sin, wide, narrow = np.cos(2 * t), np.sin(2 * t), 1 + 4 * d * t, 1 + 36 * d * t
        exponent = ((cos * x + sin * y) ** 2 + z * z) / wide + 9 * (cos * y - sin * x) ** 2 / narrow
        return np.exp(-exponent) / (wide * np.sqrt(narrow))
    return Problem(2 * np.pi, d, [(1, gauss(1), gauss(9), gauss(1))], [coordinate(-2, 1), coordinate(2, 0), []], exact)


def fokker_planck(d=1 / 2):
    beams = [(0.8037121822811545, -0.3403147128006618, 0.1033754314349305),
             (4.764615814550553, 0.05740548475117823, 3.442950196134546)]

    def terms(t):
        for density, speed, temperature in beams:
            rate = 1 / (2 * (d + (temperature / 6 - d) * np.exp(-2 * t)))
            yield density * (rate / np.pi) ** 1.5, gauss(rate, speed * np.exp(-t)), gauss(rate), gauss(rate)

    def exact(x, y, z, t):
        return sum(a * f(x) * g(y) * h(z) for a, f, g, h in terms(t))
    return Problem(8, d, list(terms(0)), [coordinate(-1, axis) for axis in range(3)], exact)


def burgers(d=1 / 5):
    def exact(x, y, z, t):
        """Cole-Hopf in s = x + y + z."""
        s, where = np.unique(np.round(x + y + z, 13), return_inverse=True)
        top, bottom = 0, ive(0, 1 / (2 * d))
        for k in range(1, 40):
            weight = ive(k, 1 / (2 * d)) * np.exp(-3 * d * k * k * t)
            top, bottom = top + k * weight * np.sin(k * s), bottom + 2 * weight * np.cos(k * s)
        return (4 * d * top / bottom)[where].reshape(x.size, y.size, z.size)
    s, c = np.sin, np.cos
    return Problem(np.pi, d, [(1, s, c, c), (1, c, s, c), (1, c, c, s), (-1, s, s, s)], None, exact)


PROBLEMS = {"advection-diffusion": advection_diffusion(), "rotation": rotation(),
            "fokker-planck": fokker_planck(), "burgers": burgers()}
