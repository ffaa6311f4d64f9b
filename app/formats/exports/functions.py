"""A map as source code that needs nothing but Python, or MATLAB or Octave.

The functions sum b_k·(αζ)^k and conj(b_k)·(α/ζ)^k by Horner's rule. Neither base exceeds 1 in the annulus,
whereas c_k underflows and ζ^−k overflows under great cover. Those of a deep map sum c_k·ζ^−k in the same way.
"""

import json
from collections.abc import Mapping
from typing import Any

from app.formats.exports.coefficients import is_deep

_PYTHON = '''\
"""A conformal map from the annulus ALPHA <= |zeta| <= 1 onto the ground around a cavity.

    z = ORIGIN + i*C0*(1 + zeta)/(1 - zeta) + i*sum(b_k*(ALPHA*zeta)**k - conj(b_k)*(ALPHA/zeta)**k)

|zeta| = 1 is the ground and |zeta| = ALPHA the wall, with the invert at arg(zeta) = 0 and the crown at pi.
zeta = 1 is the point at infinity. Written by cavitymap.
"""

SECTION = {section}
ALPHA = {alpha!r}
C0 = {c0!r}
ORIGIN = complex({x0!r}, {y0!r})
# b_k = c_k / ALPHA**k, for k = 1, 2, ...
B = [
{terms}]


def cavity_map(zeta):
    """Return z = x + iy and dz/dzeta, for a number or a NumPy array."""
    u, v = ALPHA * zeta, ALPHA / zeta
    outer = inner = outer_slope = inner_slope = 0
    for k in range(len(B), 0, -1):
        b = B[k - 1]
        outer = (outer + b) * u
        inner = (inner + b.conjugate()) * v
        outer_slope = (outer_slope + k * b) * u
        inner_slope = (inner_slope + k * b.conjugate()) * v
    z = ORIGIN + 1j * (C0 * (1 + zeta) / (1 - zeta) + outer - inner)
    dz = 1j * (2 * C0 / (1 - zeta) ** 2 + (outer_slope + inner_slope) / zeta)
    return z, dz
'''

_MATLAB = """\
function [z, dz, alpha] = {function}(zeta)
%{function}  A conformal map from the annulus alpha <= |zeta| <= 1 onto the ground around a cavity.
%   [z, dz, alpha] = {function}(zeta) gives z = x + iy and dz/dzeta for an array of any shape.
%
%   z = origin + i*c0*(1 + zeta)/(1 - zeta) + i*sum(b_k*(alpha*zeta)^k - conj(b_k)*(alpha/zeta)^k)
%
%   |zeta| = 1 is the ground and |zeta| = alpha the wall, with the invert at angle(zeta) = 0 and the
%   crown at pi. zeta = 1 is the point at infinity. Written by cavitymap.
%
%   Section: {section}

alpha = {alpha!r};
c0 = {c0!r};
origin = complex({x0!r}, {y0!r});
% The real and imaginary parts of b_k = c_k / alpha^k, for k = 1, 2, ...
parts = [
{terms}];

u = alpha * zeta;
v = alpha ./ zeta;
[outer, inner, outer_slope, inner_slope] = deal(0);
for k = size(parts, 1):-1:1
    b = complex(parts(k, 1), parts(k, 2));
    outer = (outer + b) .* u;
    inner = (inner + conj(b)) .* v;
    outer_slope = (outer_slope + k * b) .* u;
    inner_slope = (inner_slope + k * conj(b)) .* v;
end
z = origin + 1i * (c0 * (1 + zeta) ./ (1 - zeta) + outer - inner);
dz = 1i * (2 * c0 ./ (1 - zeta) .^ 2 + (outer_slope + inner_slope) ./ zeta);
end
"""

_DEEP_PYTHON = '''\
"""A conformal map from |zeta| >= 1 onto the ground around a deep cavity.

    z = CENTRE + RADIUS*(zeta + sum(c_k*zeta**-k))

|zeta| = 1 is the wall, which arg(zeta) runs round anticlockwise from its right side. Written by cavitymap.
"""

SECTION = {section}
RADIUS = {radius!r}
CENTRE = complex({x0!r}, {y0!r})
# c_k, for k = 1, 2, ...
C = [
{terms}]


def cavity_map(zeta):
    """Return z = x + iy and dz/dzeta, for a number or a NumPy array."""
    series = slope = 0
    for k in range(len(C), 0, -1):
        series = (series + C[k - 1]) / zeta
        slope = (slope + k * C[k - 1]) / zeta
    return CENTRE + RADIUS * (zeta + series), RADIUS * (1 - slope / zeta)
'''

_DEEP_MATLAB = """\
function [z, dz] = {function}(zeta)
%{function}  A conformal map from |zeta| >= 1 onto the ground around a deep cavity.
%   [z, dz] = {function}(zeta) gives z = x + iy and dz/dzeta for an array of any shape.
%
%   z = centre + radius*(zeta + sum(c_k*zeta^-k))
%
%   |zeta| = 1 is the wall, which angle(zeta) runs round anticlockwise from its right side.
%   Written by cavitymap.
%
%   Section: {section}

radius = {radius!r};
centre = complex({x0!r}, {y0!r});
% The real and imaginary parts of c_k, for k = 1, 2, ...
parts = [
{terms}];

[series, slope] = deal(0);
for k = size(parts, 1):-1:1
    c = complex(parts(k, 1), parts(k, 2));
    series = (series + c) ./ zeta;
    slope = (slope + k * c) ./ zeta;
end
z = centre + radius * (zeta + series);
dz = radius * (1 - slope ./ zeta);
end
"""


def python_function(wire_map: Mapping[str, Any], name: str | None) -> bytes:
    """A module that imports nothing and defines `cavity_map(zeta) -> (z, dz)`."""
    template = _DEEP_PYTHON if is_deep(wire_map) else _PYTHON
    return _fill(template, wire_map, "    complex({!r}, {!r}),\n", section=ascii(name))


def matlab_function(wire_map: Mapping[str, Any], name: str | None, function: str) -> bytes:
    """A function file, to be saved as `function`.m."""
    # JSON's escapes keep any name on its one line of comment.
    section = json.dumps(name) if name else "unnamed"
    template = _DEEP_MATLAB if is_deep(wire_map) else _MATLAB
    return _fill(template, wire_map, "    {!r}, {!r}\n", section=section, function=function)


def _fill(template: str, wire_map: Mapping[str, Any], term: str, **names: str) -> bytes:
    place, letter = ("centre", "c") if is_deep(wire_map) else ("origin", "b")
    (x0, y0), series = wire_map[place], wire_map[letter]
    terms = "".join(map(term.format, series["re"], series["im"]))
    return template.format_map({**wire_map, "x0": x0, "y0": y0, "terms": terms, **names}).encode("ascii")
