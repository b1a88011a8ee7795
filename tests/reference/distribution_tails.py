#!/usr/bin/env python3
"""Prints the tables in src/variates/tests, from mpmath at 80 digits.

tails.rs has the logarithms of both tails. statrs.rs has the functions that come from that crate, over all that is asked
of them.
"""

from collections.abc import Callable

import mpmath as mp

mp.mp.dps = 80
Tails = tuple[mp.mpf, mp.mpf]


def normal(z: mp.mpf) -> Tails:
    return mp.ncdf(z), mp.ncdf(-z)


def gamma(shape: float, x: mp.mpf) -> Tails:
    if x > shape and shape < 1e7:
        upper = mp.gammainc(shape, x, mp.inf, regularized=True)
        return 1 - upper, upper
    shape = mp.mpf(shape)
    lower = x**shape * mp.exp(-x) / mp.gamma(shape + 1) * mp.hyp1f1(1, shape + 1, x, maxterms=10**6)
    return lower, 1 - lower


def beta(a: float, b: float, x: mp.mpf) -> Tails:
    a, b = mp.mpf(a), mp.mpf(b)
    if x > a / (a + b):
        return beta(b, a, 1 - x)[::-1]
    total, term, k = mp.mpf(0), mp.mpf(1), 0
    while term > total * mp.mpf(10) ** -40:
        total, term, k = total + term, term * (a + b + k) * x / (a + 1 + k), k + 1
    lower = x**a * (1 - x) ** b / (a * mp.beta(a, b)) * total
    return lower, 1 - lower


def student(df: float, t: mp.mpf) -> Tails:
    beyond = mp.betainc(df / 2, 0.5, 0, df / (df + t * t), regularized=True) / 2
    return (beyond, 1 - beyond) if t < 0 else (1 - beyond, beyond)


def hazard(value: mp.mpf) -> Tails:
    return -mp.expm1(-value), mp.exp(-value)


def triangular(x: mp.mpf) -> Tails:
    lower = (x - 1) ** 2 / 4 if x < 2 else 1 - (5 - x) ** 2 / 12
    return lower, 1 - lower


CASES: dict[str, tuple[Callable[[mp.mpf], Tails], list[float]]] = {
    "normal:mean=5,sd=2": (lambda x: normal((x - 5) / 2), [-75, -9, 4, 6.5, 19]),
    "lognormal:mu=1,sigma=0.5": (lambda x: normal(2 * (mp.log(x) - 1)), [0.01, 3, 900]),
    "exponential:rate=4": (lambda x: hazard(4 * x), [1e-20, 300]),
    "weibull:shape=0.5,scale=3": (lambda x: hazard(mp.sqrt(x / 3)), [1e-60, 2, 1e5]),
    "gamma:shape=0.001": (lambda x: gamma(0.001, x), [1e-300, 0.5, 40]),
    "gamma:shape=0.3,scale=2": (lambda x: gamma(0.3, x / 2), [1e-60, 1, 1800]),
    "gamma:shape=1e6": (lambda x: gamma(1e6, x), [990000, 1000100, 1010000]),
    "chi-square:df=7": (lambda x: gamma(3.5, x / 2), [1e-6, 120]),
    "beta:a=2,b=5": (lambda x: beta(2, 5, x), [1e-12, 0.3, 0.999999]),
    "beta:a=0.01,b=0.02": (lambda x: beta(0.01, 0.02, x), [1e-250, 0.5, 0.9999999999999999]),
    "beta:a=1e6,b=3e5": (lambda x: beta(1e6, 3e5, x), [0.765, 0.7692, 0.773]),
    "student:df=1": (lambda x: student(1, x), [-1e15, 0.001]),
    "student:df=5": (lambda x: student(5, x), [-2, 1e4]),
    "student:df=1e5": (lambda x: student(1e5, x), [-8, 1]),
    "triangular:low=1,mode=2,high=5": (triangular, [1.0000001, 3, 4.9999999]),
    "poisson:mean=3.5": (lambda k: gamma(k + 1, mp.mpf(3.5))[::-1], [0, 3, 60]),
    "poisson:mean=1e6": (lambda k: gamma(k + 1, mp.mpf(1e6))[::-1], [992000, 1008000]),
    "poisson:mean=1e8": (lambda k: gamma(k + 1, mp.mpf(1e8))[::-1], [99920000, 100080000]),
    "binomial:n=1000,p=0.25": (lambda k: beta(k + 1, 1000 - k, mp.mpf(0.25))[::-1], [0, 250, 400]),
    "geometric:p=0.25": (lambda k: hazard(-k * mp.log(0.75)), [1, 500]),
}

for spec, (tails, points) in CASES.items():
    for point in points:
        lower, upper = (float(mp.nstr(mp.log(tail), 13)) for tail in tails(mp.mpf(point)))
        print(f'    ("{spec}", {float(point)!r}, {lower!r}, {upper!r}),'.replace("e+", "e"))


def erfc_inv(y: mp.mpf) -> mp.mpf:
    return mp.erfinv(1 - y)


FUNCTIONS: dict[str, tuple[Callable[..., mp.mpf], list[tuple[float, ...]]]] = {
    "LN_GAMMA": (mp.loggamma, [(x,) for x in (1e-15, 0.001, 0.3, 1.001, 1.5, 2.000002, 19.5, 2001, 1000001)]),
    "LN_BETA": (lambda a, b: mp.log(mp.beta(a, b)), [(df / 2, 0.5) for df in (0.001, 1, 30, 1e4, 1e6)]),
    "ERFC_INV": (erfc_inv, [(y,) for y in (2**-52, 1e-12, 1e-6, 0.01, 0.5, 0.999999, 1.5, 2 - 1e-9, 2 - 2**-52)]),
    "LN_BINOMIAL": (lambda n, k: mp.log(mp.binomial(n, k)), [(49, 6), (170, 85), (171, 2), (1e4, 5e3), (2**20, 3)]),
}

for name, (function, arguments) in FUNCTIONS.items():
    rows = [[*map(float, point), float(mp.nstr(function(*map(mp.mpf, point)), 15))] for point in arguments]
    print(f"const {name}: [[f64; {len(rows[0])}]; {len(rows)}] = {rows!r};")
