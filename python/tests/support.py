"""The installed command, and what it reports."""

import json
import subprocess
import sysconfig
from pathlib import Path
from typing import Any

import numpy

import rngbattery

COMMAND = str(Path(sysconfig.get_path("scripts"), "rngbattery"))


def command(*arguments: object, stdin: bytes = b"") -> dict[str, Any]:
    ran = subprocess.run([COMMAND, *map(str, arguments), "--json", "-"], input=stdin, capture_output=True)
    assert ran.returncode in (0, 1), ran.stderr
    return dict(json.loads(ran.stdout))


def saved(folder: Path, values: Any) -> Path:
    numpy.save(folder / "values.npy", values)
    return folder / "values.npy"


def findings(report: rngbattery.Report | dict[str, Any]) -> dict[str, Any]:
    """All that depends only on the values."""
    found = report if isinstance(report, dict) else report.to_dict()
    assert any(result["p_value"] is not None for result in found["results"])
    return {key: found[key] for key in ("verdict", "causes", "values", "results")}
