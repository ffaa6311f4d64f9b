import tomllib

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from tests.support.processes import ROOT


def test_the_lock_pins_every_declared_dependency_within_its_range():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    extras = [line for extra in project["optional-dependencies"].values() for line in extra]
    lines = (ROOT / "requirements.lock").read_text().splitlines()
    pins = dict(line.split()[0].split("==") for line in lines if not line.startswith("#"))
    for declared in map(Requirement, project["dependencies"] + extras):
        pin = pins.get(canonicalize_name(declared.name))
        assert pin, f"{declared} is not pinned: run `make lock`"
        assert pin in declared.specifier, f"{declared} is pinned at {pin}: run `make lock`"
