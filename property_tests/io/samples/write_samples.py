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
    scipy.sparse.save_npz("sparse.npz", scipy.sparse.eye(3, format="csr"))
    scipy.io.savemat("scipy.mat", {"h": 0.1, "note": "text", "J": pages})
    scipy.io.savemat("first-three.mat", {"J": pages[:, :, :3].astype("i4")}, do_compression=True)
    scipy.io.savemat("unfit.mat", {"S": scipy.sparse.eye(3, format="csc"), "Z": a[0] * 1j})
    write_version_73("version-7.3.mat", pages)
    script = """for n = 0:4, J(:, :, n + 1) = [9+n 2 -3; -4 20+n 6; 7 1 30-n]; end
        save -v6 octave-6.mat J; save -v7 octave-7.mat J"""
    subprocess.run(["octave", "--no-gui", "--quiet", "--eval", script], check=True)


if __name__ == "__main__":
    main()
