"""What comes back, and what is raised in its place."""

import html
import pickle
import random
from typing import Any

import numpy
import pandas
import pytest

import rngbattery


@pytest.fixture(scope="module")
def failure() -> rngbattery.Report:
    return rngbattery.test("xorshift32", "quick", count=1e5)


def test_a_failure_explains_itself(failure: rngbattery.Report) -> None:
    assert (failure.verdict, failure.passed, bool(failure), failure.values) == ("fail", False, False, 100_000)
    assert failure.causes[0].flaw == "linear" and failure.causes[0].harm in failure.summary
    assert str(failure).startswith("fail: Every bit follows a linear recurrence")


def test_results_make_a_frame(failure: rngbattery.Report) -> None:
    frame = pandas.DataFrame(failure.results)
    assert len(frame) == len(failure.to_dict()["results"]) and frame["p_value"].dtype == "float64"
    assert "linear-complexity" in set(frame.query("status == 'fail'")["test"])


def test_a_notebook_gets_the_page_in_a_frame(failure: rngbattery.Report) -> None:
    frame, _, inside = failure._repr_html_().removesuffix('"></iframe>').partition(' srcdoc="')
    assert frame.startswith("<iframe") and not set(inside) & set('<>"')
    assert html.unescape(inside) == failure.to_html() and "<svg" in failure.to_html()


def test_a_report_can_go_to_another_process(failure: rngbattery.Report) -> None:
    copy = pickle.loads(pickle.dumps(failure))
    assert copy == failure and (str(copy), copy.to_html()) == (str(failure), failure.to_html())


def test_too_little_has_not_passed() -> None:
    values = numpy.random.default_rng(1).random(5000)
    assert rngbattery.test(values, "quick", at_least=1e4).verdict == "inconclusive"


@pytest.mark.parametrize(
    ("source", "options", "reason"),
    [
        ("pgc32", {}, "unknown generator 'pgc32'; did you mean 'pcg32'"),
        ("absent.csv", {}, "absent.csv: cannot open it"),
        ("pcg32", {"battery": "quik"}, "did you mean 'quick'"),
        ("pcg32", {"count": -1}, "count is a whole number"),
        ("pcg32", {"time": -1}, "time is a number of seconds"),
        ("pcg32", {"alpha": 5}, "between 0 and 1"),
        ("pcg32", {"effort": 0}, "effort must be above 0"),
        ("pcg32", {"threads": 0}, "threads must be from 1"),
        ("pcg32", {"bits": 8}, "does not go with a generator"),
        ("pcg32", {"battery": "quick", "tests": "ks"}, "not both"),
        (random.Random(1), {"seed": 1}, "seed is for a built-in"),
        (numpy.random.default_rng(1), {"dist": "normal"}, "lambda n"),
        (numpy.array([]), {}, "empty"),
        (numpy.empty((3, 0)), {}, "empty"),
        ([], {}, "empty"),
        (iter([]), {}, "empty"),
        (b"", {}, "empty"),
        (numpy.array(0.5), {}, "one number"),
        (numpy.array([0.25, 0.5, numpy.nan] * 99), {}, "NaN is not a finite number"),
        (numpy.ones(9, complex), {}, "complex128"),
        (numpy.ones(9, "datetime64[s]"), {}, "datetime64"),
        (numpy.ma.masked_less([1, 2, 3], 2), {}, "masked"),
        ([1, 2, 7], {"range": (1, 6)}, "7 is outside the range 1..6"),
        ([1, 2, 3], {"format": "u32"}, "i64, not u32"),
        ([1, 2, None], {}, "None is not a number"),
        ([1, 2**64], {}, "64 bits"),
        ({1, 2, 3}, {}, "from a set"),
        (None, {}, "from a NoneType"),
        (lambda n: 0.5, {}, "must return 1,024 values"),
        (lambda n: [random.random() for _ in range(n - 1)], {}, "returned 1,023 values"),
        (lambda n: [0.5] * (n + 1), {}, "returned 1,025 values"),
        (lambda n: numpy.zeros(n, "f4" if n > 1024 else "f8"), {}, "changed their type"),
    ],
)
def test_bad_input_raises_our_message(source: Any, options: dict[str, Any], reason: str) -> None:
    with pytest.raises(ValueError, match=reason):
        rngbattery.test(source, **options)
