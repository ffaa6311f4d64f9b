"""The transforms and sums that the solver is built on, against NumPy's, and the cache of compiled kernels."""

import subprocess
import sys

import numpy as np
import pytest
from numpy.polynomial.polynomial import polyval

from solver.fourier import half_of_samples, modes_of, modes_of_half, periodic_integral, samples_of
from solver.maps.laurent_sums import laurent_sums


def random_points(generator, *shape):
    return generator.normal(size=shape) + 1j * generator.normal(size=shape)


@pytest.mark.parametrize("count", [2**power for power in range(5, 18)])
@pytest.mark.parametrize("rows", [(), (3,)])
def test_the_transforms_agree_with_numpy(count, rows):
    values = random_points(np.random.default_rng(count), *rows, count)
    close = {"rtol": 0, "atol": 1e-14 * count}
    np.testing.assert_allclose(modes_of(values) * count, np.fft.fft(values), **close)
    np.testing.assert_allclose(samples_of(values), np.fft.ifft(values) * count, **close)
    half = np.fft.rfft(values.real).conj()
    np.testing.assert_allclose(half_of_samples(values.real), half, **close)
    np.testing.assert_allclose(modes_of_half(half), values.real, rtol=0, atol=1e-13)


@pytest.mark.parametrize("count", [0, 8, 48, 1000])
def test_a_count_that_the_transform_cannot_take_is_refused(count):
    for transform in (samples_of, half_of_samples):
        with pytest.raises(ValueError, match="power of two"):
            transform(np.ones(count))


def test_the_periodic_integral_drops_the_mean():
    theta = np.arange(64) * 2 * np.pi / 64
    found = periodic_integral(5 + np.cos(3 * theta) + np.sin(theta))
    np.testing.assert_allclose(found, np.sin(3 * theta) / 3 - np.cos(theta), rtol=0, atol=1e-14)


@pytest.mark.parametrize("points", [0, 1, 13, 3000])
@pytest.mark.parametrize(("inner_terms", "outer_terms"), [(0, 1), (300, 7)])
def test_laurent_sums_agree_with_polynomials(points, inner_terms, outer_terms):
    generator, alpha = np.random.default_rng(points), 0.3
    inner, outer = random_points(generator, inner_terms), random_points(generator, outer_terms)
    zeta = alpha ** generator.uniform(-1, 1, points) * np.exp(1j * generator.uniform(0, 7, points))
    for power, found in enumerate(laurent_sums(inner, outer, alpha, zeta)):
        expected = sum(
            polyval(alpha * zeta**sign, np.r_[0, terms * (sign * np.arange(1, len(terms) + 1)) ** power])
            for sign, terms in ((-1, inner), (1, outer))
        )
        np.testing.assert_allclose(found, expected, rtol=1e-10, atol=1e-12)


def test_a_cached_kernel_sees_a_change_two_files_away(tmp_path):
    def write(name, imported, body):
        source = f"from solver.jit import kernel\n{imported}\n@kernel\ndef {name}():\n    return {body}\n"
        (tmp_path / f"{name}.py").write_text(source)

    def run():
        script = f"import sys; sys.path.insert(0, {str(tmp_path)!r}); from top import top; print(top())"
        return int(subprocess.check_output([sys.executable, "-c", script]))

    write("top", "from middle import middle", "middle()")
    write("middle", "from bottom import bottom", "bottom()")
    write("bottom", "", "1")
    assert run() == 1
    write("bottom", "", "200")
    assert run() == 200
