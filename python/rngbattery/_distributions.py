"""SciPy's distributions as the library's: by name where it has the family, and otherwise as a table."""

import math
from typing import Any, Protocol, TypeAlias

from ._options import Discrete, Histogram, UnsupportedError


class _Frozen(Protocol):
    def cdf(self, x: Any, /) -> Any: ...


Distribution: TypeAlias = str | _Frozen


def resolve(dist: Any) -> str | Histogram | Discrete:
    if isinstance(dist, str):
        return dist
    if hasattr(dist, "freeze"):
        if dist.shapes:
            raise ValueError(f"{dist.name} needs its parameters, as in {dist.name}({dist.shapes})")
        dist = dist.freeze()
    if not all(hasattr(dist, name) for name in ("dist", "args", "kwds", "cdf")):
        raise UnsupportedError(
            "dist is a spec such as 'normal:mean=100,sd=15', or a frozen SciPy distribution of one variable such as "
            f"scipy.stats.norm(100, 15), not a {type(dist).__name__}"
        )
    params = _parameters(dist)
    name = f"{dist.dist.name}({', '.join(f'{key}={_number(value)}' for key, value in params.items())})"
    if any(map(math.isnan, dist.support())):
        raise ValueError(f"{name}: SciPy has no distribution with these parameters")
    if _is_of_scipy_itself(dist) and (spec := _spec(dist.dist.name, {"loc": 0, "scale": 1, **params})):
        return spec

    from . import _tables

    return _tables.discrete(name, dist.dist, params) if hasattr(dist.dist, "pmf") else _tables.histogram(name, dist)


def _parameters(dist: Any) -> dict[str, Any]:
    """Those that were given, by name."""
    names = [*(dist.dist.shapes or "").replace(",", " ").split(), "loc", "scale"]
    params = {**dict(zip(names, dist.args, strict=False)), **dist.kwds}
    if getattr(dist.support()[0], "ndim", 0) or any(getattr(dist.median(), "shape", ())):
        raise ValueError(f"{dist.dist.name}: its parameters are arrays, and the values must share one distribution")
    return {name: params[name] for name in names if name in params}


def _is_of_scipy_itself(dist: Any) -> bool:
    """A user's own family may have any name."""
    return type(dist.dist).__module__.startswith("scipy.") and not hasattr(dist.dist, "xk")


def _spec(family: str, params: dict[str, Any]) -> str | None:
    loc, scale = params["loc"], params["scale"]
    match family, params:
        case "norm", _:
            return _written("normal", mean=loc, sd=scale)
        case "uniform", _:
            return _written("uniform", low=loc, high=loc + scale)
        case "triang", {"c": peak}:
            return _written("triangular", low=loc, mode=loc + peak * scale, high=loc + scale)
        case "randint", {"low": low, "high": high} if loc == int(loc) and high - low > 1:
            return _written("discrete-uniform", low=low + loc, high=high - 1 + loc)
        case "geom", {"p": p, "loc": 0 | -1}:
            return _written("geometric", p=p, low=1 + loc)
        case "expon", {"loc": 0}:
            return _written("exponential", mean=scale)
        case "lognorm", {"s": sigma, "loc": 0}:
            return _written("lognormal", mu=math.log(scale), sigma=sigma)
        case "gamma" | "erlang", {"a": shape, "loc": 0}:
            return _written("gamma", shape=shape, scale=scale)
        case "weibull_min", {"c": shape, "loc": 0}:
            return _written("weibull", shape=shape, scale=scale)
        case "chi2", {"df": df, "loc": 0, "scale": 1}:
            return _written("chi-square", df=df)
        case "t", {"df": df, "loc": 0, "scale": 1} if math.isfinite(df):
            return _written("student", df=df)
        case "beta", {"a": a, "b": b, "loc": 0, "scale": 1}:
            return _written("beta", a=a, b=b)
        case "poisson", {"mu": mean, "loc": 0}:
            return _written("poisson", mean=mean)
        case "binom" | "bernoulli", {"p": p, "loc": 0}:
            return _written("binomial", n=params.get("n", 1), p=p)
    return None


def _written(family: str, **params: float) -> str:
    return f"{family}:{','.join(f'{key}={_number(value)}' for key, value in params.items())}"


def _number(value: Any) -> str:
    return str(value) if hasattr(value, "__len__") else repr(float(value)).removesuffix(".0")
