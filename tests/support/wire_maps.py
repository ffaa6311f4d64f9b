"""Maps that need no fit, in their wire form, and ways to run the functions exported from them."""

import math
import subprocess

import numpy as np

from tests.support.programs import require_program


def wire_map(alpha, c0, b=(), origin=(0.0, 0.0)):
    b = np.asarray(b, complex)
    c = b * alpha ** np.arange(1, len(b) + 1)
    return {
        "alpha": alpha,
        "c0": c0,
        "origin": list(origin),
        "terms": len(b),
        "symmetric": not b.imag.any(),
        "c": {"re": c.real.tolist(), "im": c.imag.tolist()},
        "b": {"re": b.real.tolist(), "im": b.imag.tolist()},
    }


def circle_map(radius, depth, origin=(0.0, 0.0)):
    focus = math.sqrt(depth**2 - radius**2)
    return wire_map(radius / (depth + focus), -focus, origin=origin)


def bumpy_map(alpha, terms, seed=0, origin=(0.0, 0.0)):
    """A circle of radius 1 with small bumps of no symmetry, down to the last term."""
    rng = np.random.default_rng(seed)
    b = 0.03 * np.exp(2j * np.pi * rng.random(terms)) / np.arange(1, terms + 1) ** 2
    return wire_map(alpha, (alpha**2 - 1) / (2 * alpha), b, origin)


def wire_result(wire, notes=(), **fit):
    """A result as the first release stored it. Unless `fit` says otherwise, it missed its tolerance."""
    figures = dict.fromkeys(("max_error", "rms_error", "tolerance", "lg_penalty", "seconds"), 0.5)
    verdict = {"conformal": True, "tolerance_met": False, "worst_point": [1.0, -2.0]}
    run = {"method": "auto", "stop_reason": "converged", "iterations": 3, "seed": None}
    return {"map": wire, "fit": figures | verdict | run | fit, "notes": [*notes]}


def run_python(source, zeta):
    names = {}
    exec(source, names)
    return names["cavity_map"](zeta)


def run_octave(path, zeta):
    """Call the function file on a 2-D array. Numbers cross in binary, so none is rounded."""
    folder = path.parent
    np.asarray(zeta, complex).ravel().tofile(folder / "zeta.bin")
    script = f"""
        parts = fread(fopen('zeta.bin'), [2, Inf], 'double');
        [z, dz] = {path.stem}(reshape(complex(parts(1, :), parts(2, :)), {zeta.shape[1]}, []));
        both = [z(:); dz(:)].';
        file = fopen('z.bin', 'w'); fwrite(file, [real(both); imag(both)], 'double'); fclose(file);
    """
    # Octave's own extensions would not run in MATLAB.
    strict = f"warning('error', 'Octave:language-extension'); {path.stem}(-1); warning('off', 'all');"
    octave = [require_program("octave-cli"), "--norc", "--eval", f"deal(0); {strict} {script}"]
    subprocess.run(octave, cwd=folder, check=True)
    return np.fromfile(folder / "z.bin", complex).reshape(2, *zeta.shape)
