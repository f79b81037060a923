"""Writes the binary samples in this folder with NumPy, SciPy, h5py and Octave.

Unless its name says otherwise, each holds the same five 3 x 3 matrices.
"""

import os
import subprocess
from pathlib import Path

import h5py
import numpy as np
import scipy.io
import scipy.sparse


def write_version_73(name: str, pages: np.ndarray) -> None:
    """Octave 7 cannot write this version, which is HDF5 behind a MAT-file header."""
    with h5py.File(name, "w", userblock_size=512) as file:
        file.create_dataset("J", data=pages.T).attrs["MATLAB_class"] = np.bytes_("double")
    with open(name, "r+b") as raw:
        raw.write(b"MATLAB 7.3 MAT-file".ljust(116) + bytes(8) + b"\x00\x02IM")


def cell(items: list, shape: tuple = (1, -1)) -> np.ndarray:
    array = np.empty(len(items), object)
    for k, item in enumerate(items):
        array[k] = item
    return array.reshape(shape)


def write_containers(a: np.ndarray) -> None:
    pages = a.transpose(1, 2, 0)
    steps = np.array([(0.1 * n, m) for n, m in enumerate(a)], [("t", object), ("A", object)])
    variables = {
        "Q": np.eye(3),
        "cells": cell(list(a)),
        "mixed": cell([scipy.sparse.csc_matrix(a[0]), a[1].astype("i2"), *a[2:]], (-1, 1)),
        "res": {"note": "text", "run": {"A": pages, "h": 0.1}},
        "steps": steps,
        "bag": cell(["text", pages]),
        "ragged": cell([a[0], np.eye(2)]),
        "grid": cell(list(a[:4]), (2, 2)),
    }
    scipy.io.savemat("nested.mat", variables, do_compression=True)
    np.savez("keys-like-sparse.npz", data=a, shape=a.shape, format="csr")
    b = scipy.sparse.csr_matrix([[2, 1, 0, 0], [0, 3, 0, 0], [0, 0, 4, 0], [7, 0, 6, 5]])
    for form in [b, b.tocsc(), b.tocoo(), b.todia(), b.tobsr((2, 2))]:
        scipy.sparse.save_npz(f"sparse-{form.format}.npz", form, compressed=False)


def main() -> None:
    os.chdir(Path(__file__).parent)
    a = np.array([[[9 + n, 2, -3], [-4, 20 + n, 6], [7, 1, 30 - n]] for n in range(5)], float)
    pages = a.transpose(1, 2, 0)
    for code in ["<f8", ">f8", "<f4", "<f2", ">i2", "<i8", "|i1"]:
        np.save(f"type-{code[1:]}{'-big' if code[0] == '>' else ''}.npy", a.astype(code))
    np.save("fortran.npy", np.asfortranarray(a))
    np.save("time-last.npy", np.ascontiguousarray(pages))
    np.save("rows.npy", np.asfortranarray(a.reshape(5, 9)))
    np.save("stacked.npy", a.reshape(15, 3))
    np.save("first-three.npy", a[:3])
    np.save("complex.npy", a[:1] * 1j)
    with open("version-3.npy", "wb") as file:
        np.lib.format.write_array(file, a, version=(3, 0))
    np.savez("plain.npz", h=0.1, t=np.arange(5), J=a)
    np.savez_compressed("two.npz", J=a, K=2 * a)
    write_containers(a)
    scipy.io.savemat("scipy.mat", {"h": 0.1, "note": "text", "J": pages})
    scipy.io.savemat("first-three.mat", {"J": pages[:, :, :3].astype("i4")}, do_compression=True)
    scipy.io.savemat("unfit.mat", {"S": scipy.sparse.eye(3, format="csc"), "Z": a[0] * 1j})
    write_version_73("version-7.3.mat", pages)
    script = """for n = 0:4, J(:, :, n + 1) = [9+n 2 -3; -4 20+n 6; 7 1 30-n]; end
        save -v6 octave-6.mat J; save -v7 octave-7.mat J"""
    subprocess.run(["octave", "--no-gui", "--quiet", "--eval", script], check=True)


if __name__ == "__main__":
    main()
