import json
import os
import signal
import subprocess
import threading
import tracemalloc
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from scipy import io, sparse

import angspec

EXAMPLES = Path(__file__).parents[2] / "examples"
TURN = [[0.6, -0.8], [0.8, 0.6]]


def lines(steps):
    return np.diag([3, 1, 0.3]) + 0.1 * np.random.default_rng(1).standard_normal((steps, 3, 3))


def command(*arguments):
    return json.loads(subprocess.check_output([os.environ["ANGSPEC"], *arguments, "--json"]))


def test_results_are_the_commands(tmp_path):
    assert angspec.spectrum("henon3-homoclinic").to_dict() == command(
        "spectrum", "henon3-homoclinic"
    )
    assert angspec.limit("mixed", parameters={"phi": "2*pi/5"}, dim=2).to_dict() == command(
        "limit", "mixed", "--set", "phi=2*pi/5", "--dim", "2"
    )
    assert angspec.certify("normal-form").to_dict() == command("certify", "normal-form")
    assert angspec.verify("diagonal").to_dict() == command("verify", "diagonal")
    np.save(tmp_path / "a.npy", lines(500))
    expected = command("spectrum", tmp_path / "a.npy")
    found = angspec.spectrum(lines(500), dim=(1, 2)).to_dict()
    assert {key for key in expected if found[key] != expected[key]} == {"system", "input"}


def test_every_form_of_the_matrices_gives_the_same():
    a = lines(200)
    forms = [np.asfortranarray(a), a.tolist(), np.moveaxis(a, 0, 2).copy(), a.astype(">f8")]
    forms += [[sparse.csr_matrix(m) for m in a], a[::-1].copy()[::-1]]
    for form in forms:
        assert angspec.spectrum(form).to_dict() == angspec.spectrum(a).to_dict()


def test_an_array_is_not_copied():
    a = lines(100_000)
    tracemalloc.start()
    angspec.spectrum(a)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < a.nbytes / 10


def test_the_bundles_are_invariant_and_give_the_angles():
    a = lines(400)
    result = angspec.spectrum(a, dim=1)
    vectors = result.bundles
    images = a[result.first : result.first + result.steps] @ vectors[:-1]
    assert np.abs(np.cross(images, vectors[1:], axis=1)).max() < 1e-14
    sines = np.linalg.norm(np.cross(vectors[:-1], vectors[1:], axis=1), axis=1)
    means = [part.lower for part in result.spectra[1]]
    assert np.arcsin(sines).mean(axis=0) == pytest.approx(means, abs=1e-14)
    assert result.bundle_angles.min(axis=0)[0] == result.dichotomy[0].least_angle


def test_many_digits_stay():
    exact = [[Fraction(3, 5), Fraction(-4, 5)], [Fraction(4, 5), Fraction(3, 5)]]
    angle = angspec.limit(exact, digits=50, dim=1).spectra[1][0].lower
    assert abs(angle - Decimal("0.927295218001612232428512462922428804057074108572")) < 1e-46
    assert angspec.angles([1, 0], [1, 1]).angles[0] == pytest.approx(np.pi / 4, abs=1e-15)
    assert angspec.precision(TURN, steps=10, dim=1).to_dict()["rows"]


def test_maps_and_flows_of_python():
    henon = angspec.Map(
        lambda x: [1 - 1.4 * x[0] ** 2 + x[1], 0.3 * x[0]],
        lambda x: [[-2.8 * x[0], 1], [0.3, 0]],
        [0.1, 0.1],
    )
    result = angspec.spectrum(henon, dim=1, steps=1e4)
    assert result.lyapunov[0] == pytest.approx(0.4192, abs=4 * result.lyapunov_standard_error[0])
    assert result.lyapunov.sum() == pytest.approx(np.log(0.3), abs=1e-13)
    a = np.array([[-0.1, 1], [0, -2]])
    flow = angspec.Flow(lambda t, x: a @ x, lambda t, x: a, [1, 1], h=0.5)
    with pytest.warns(angspec.AngspecWarning, match="Runge-Kutta"):
        exponents = angspec.spectrum(flow, steps=20, buffer=50).lyapunov
    assert exponents / 0.5 == pytest.approx([-0.1, -2], abs=1e-8)


def test_a_transposed_jacobian_is_named():
    a = np.array([[0.5, 1], [0, 0.1]])
    with pytest.warns(angspec.AngspecWarning, match="row 1, column 0 .* as for its transpose"):
        angspec.spectrum(angspec.Map(lambda x: a @ x + 1, lambda x: a.T, [1, 1]), steps=20)


def test_errors_and_warnings_name_keywords():
    with pytest.raises(angspec.InputError, match="max_steps= goes with until="):
        angspec.spectrum(TURN, max_steps=10)
    with pytest.raises(angspec.ComputationError, match="diverged"):
        angspec.spectrum(EXAMPLES / "henon.toml", parameters={"a": 3})
    with pytest.warns(angspec.AngspecWarning, match=r"bundles=2"):
        angspec.spectrum(np.diag([1 + 1e-7, 1]), dim=0)
    for bad in ([[1j]], np.ones((3, 2)), [[1, 2], [3]], np.zeros((9, 2, 2)), [[np.nan]], None):
        with pytest.raises(angspec.InputError):
            angspec.spectrum(bad)
    with pytest.raises(TypeError, match="steps="):
        angspec.spectrum(TURN, steps="many")
    with pytest.raises(TypeError, match="stepz"):
        angspec.precision(TURN, stepz=3)


def test_an_exception_of_a_callback_comes_through():
    fault = KeyError("mine")

    def jacobian(x):
        raise fault

    with pytest.raises(KeyError) as caught:
        angspec.spectrum(angspec.Map(lambda x: x / 2, jacobian, [1.0]))
    assert caught.value is fault


@pytest.mark.parametrize("system", ["array", "lorenz"])
def test_a_long_call_releases_the_gil_and_stops_on_an_interrupt(system):
    # A shell starts a background job with this signal ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    seen = []
    endless = np.broadcast_to(lines(1)[0], (10**9, 3, 3))
    # The timer's thread needs the GIL. Unstopped, the call would take minutes.
    threading.Timer(0.5, signal.raise_signal, [signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        angspec.spectrum(
            endless if system == "array" else system,
            steps=9e8,
            progress=lambda stage, done: seen.append(stage),
        )
    assert any(seen)


def test_tables_figures_and_files(tmp_path):
    result = angspec.spectrum(lines(500), out=tmp_path / "page")
    assert "Σ_1" in repr(result) and "<table" in result._repr_html_()
    assert np.array_equal(np.load(tmp_path / "page" / "bundles.npy"), result.bundles)
    assert len(result.plot().axes[0].lines) == 3
    model = angspec.Model("matrix = [['c', 0], [0, 1]]\n[parameters]\nc = 2")
    sweep = angspec.sweep(model, {"c": np.array([2.0, 4.0])}, tmp_path / "c.csv", dim=0, steps=9)
    assert sweep.columns["lyapunov_1"] == pytest.approx(np.log([2, 4]), abs=1e-14)
    assert len(sweep.plot().axes[0].lines) == 2


def test_a_matlab_table_of_flattened_matrices_asks_for_their_order(tmp_path):
    stack = np.diag([3, 1, 0.3]) + 0.2 * np.random.default_rng(2).standard_normal((7, 3, 3))
    file = tmp_path / "vec.mat"
    io.savemat(file, {"J": [a.ravel(order="F") for a in stack]})
    with pytest.warns(angspec.AngspecWarning, match="column after column"):
        angspec.limit(file, periodic=True, dim=1)
    read = angspec.limit(file, periodic=True, dim=1, layout="columns")
    given = angspec.limit(stack.astype(object), periodic=True, dim=1)
    assert [part.lower for part in read.spectra[1]] == [part.lower for part in given.spectra[1]]
