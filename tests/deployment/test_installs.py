"""The packaged product runs the main job with no checkout in reach."""

import shutil
import sys
import sysconfig
import venv
from pathlib import Path

import pytest

from tests.support.processes import ROOT, bare_environment, environment, free_port, output_of, running
from tests.support.programs import require_program
from tests.support.requests import assert_maps_a_circle
from tests.support.service import await_ready, connect

_LITTER = shutil.ignore_patterns(".git", ".venv", ".tools", "__pycache__", ".*_cache", ".hypothesis")


def wheel_from_the_images_files(folder):
    """Building from what .dockerignore lets through also shows that the image has enough to build."""
    folder.mkdir()
    for line in (ROOT / ".dockerignore").read_text().splitlines():
        name = line.removeprefix("!")
        if line.startswith("!") and (ROOT / name).is_dir():
            shutil.copytree(ROOT / name, folder / name, ignore=_LITTER)
        elif line.startswith("!"):
            shutil.copy(ROOT / name, folder)
    output_of(sys.executable, "-m", "hatchling", "build", "--target", "wheel", cwd=folder)
    return str(next(folder.glob("dist/*.whl")))


def git_repository(folder):
    git = [require_program("git"), "-c", "user.name=test", "-c", "user.email=test@localhost"]
    shutil.copytree(ROOT, folder, ignore=_LITTER)
    for arguments in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "--message", "Snapshot"]):
        output_of(*git, *arguments, cwd=folder)
    return f"git+{folder.as_uri()}"


def install(source, prefix):
    """Install into a new venv that borrows this one's dependencies. Returns its scripts and packages."""
    venv.create(prefix)
    paths = sysconfig.get_paths("venv", vars={"base": prefix, "platbase": prefix})
    scripts, packages = Path(paths["scripts"]), Path(paths["purelib"])
    # Python does not read the .pth files of a folder added this way, so the checkout stays out.
    (packages / "dependencies.pth").write_text(sysconfig.get_path("purelib"))
    offline = ["--no-index", "--no-deps", "--no-build-isolation", "--ignore-installed"]
    output_of(
        scripts / "python", "-m", "pip", "install", *offline, source, cwd=prefix, env=bare_environment()
    )
    return scripts, packages


def borrow_compiled_kernels(packages):
    """Saves a minute. Numba accepts a cache whose source has the same hash."""
    for source in (ROOT / "solver").rglob("*.py"):
        installed = packages / source.relative_to(ROOT)
        for cached in source.parent.glob(f"__pycache__/{source.stem}.*.nb[ic]"):
            shutil.copy(cached, installed.parent / "__pycache__")


@pytest.mark.usefixtures("service")  # Starting it has compiled the kernels.
@pytest.mark.parametrize("package", [wheel_from_the_images_files, git_repository])
def test_an_install_serves_the_main_job(package, tmp_path):
    scripts, packages = install(package(tmp_path / "source"), tmp_path / "venv")
    borrow_compiled_kernels(packages)
    env = environment(tmp_path) | bare_environment(scripts)
    where = "import sys, importlib.util as u; [print(u.find_spec(name).origin) for name in sys.argv[1:]]"
    files = output_of(
        scripts / "python", "-c", where, "app", "solver", "worker", cwd=tmp_path, env=env
    ).splitlines()
    assert [Path(file).parents[1] for file in files] == [packages] * 3

    port = free_port()
    command = [scripts / "cavitymap", "serve", "--port", str(port), "--workers", "1"]
    with running(command, env, tmp_path) as server, connect(port) as client:
        await_ready(client, server)
        job = assert_maps_a_circle(client)
        # These read files that are not Python modules, which packaging can lose.
        for path in ("/", "/docs", "/manual/guides/lining", f"/v1/jobs/{job['id']}/map.m"):
            assert client.get(path).status_code == 200, path
