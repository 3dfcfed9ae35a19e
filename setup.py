"""Build each .pyx file of the package into one extension, on the limited API where Python has it."""

import importlib.metadata
import os
import sys
import sysconfig
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

PACKAGE = Path("fourcycle")
CHECKED = os.environ.get("FOURCYCLE_BOUNDSCHECK") == "1"
DIRECTIVES = {
    "language_level": 3,
    "boundscheck": CHECKED,
    "initializedcheck": CHECKED,
    "wraparound": False,
    "cdivision": True,
}
# Free-threaded Python has no limited API, so a build for it fits that one version.
LIMITED_API = not sysconfig.get_config_var("Py_GIL_DISABLED")
MACROS = [("Py_LIMITED_API", "0x030B0000")] if LIMITED_API else []
if sys.platform == "win32":
    # Without this, std::mutex crashes if another package has loaded an older msvcp140.dll.
    MACROS.append(("_DISABLE_CONSTEXPR_MUTEX_CONSTRUCTOR", "1"))
    COMPILE_FLAGS, LINK_FLAGS = ["/std:c++17", "/O2", "/EHsc"], []
    KERNEL_FLAGS = []
else:
    LEVELS = ["-O1", "-g1"] if CHECKED else ["-O3", "-g0"]
    COMPILE_FLAGS, LINK_FLAGS = ["-std=c++17", *LEVELS, "-fvisibility=hidden", "-pthread"], ["-pthread"]
    # The paper's inner loops are a few instructions long, and up to 15% slower if they lie badly.
    # -fno-wrapv undoes a flag that Python passes on, and that a plain C++ build would not have.
    KERNEL_FLAGS = ["-falign-loops=64", "-falign-jumps=32", "-fno-wrapv"]


def boost_include_dir() -> str:
    """Find Boost's headers: where BOOST_INCLUDEDIR says, or in a build requirement."""
    needed = "boost/unordered/unordered_flat_map.hpp"
    if chosen := os.environ.get("BOOST_INCLUDEDIR"):
        if not Path(chosen, needed).is_file():
            sys.exit(f"BOOST_INCLUDEDIR is {chosen}, which has no {needed} (Boost 1.81 or later)")
        return chosen
    for name in ("cmeel-boost", "boost-headers"):
        for distribution in importlib.metadata.distributions(name=name):
            for file in distribution.files or []:
                if file.as_posix().endswith(needed):
                    return str(Path(file.locate()).parents[2])
    sys.exit("Boost's headers were not found: pip install boost-headers, or set BOOST_INCLUDEDIR")


def headers(source: Path) -> list[str]:
    """List the C++ headers in and below an extension's folder. At the top, only those beside it count."""
    nearby = PACKAGE.iterdir() if source.parent == PACKAGE else source.parent.rglob("*")
    return sorted(path.as_posix() for path in nearby if path.suffix == ".hpp")


def extension(source: Path) -> Extension:
    """Describe one extension. The engine's kernels, one file for each SIMD path, belong to `_native`."""
    companions = sorted(source.parent.glob("kernels_*.cpp")) if source.stem == "_native" else []
    boost = [boost_include_dir()] if source.stem == "_hash_kernels" else []
    return Extension(
        ".".join(source.with_suffix("").parts),
        sources=[path.as_posix() for path in (source, *companions)],
        depends=headers(source),
        include_dirs=[source.parent.as_posix(), PACKAGE.as_posix(), (PACKAGE / "_engine").as_posix(), *boost],
        language="c++",
        define_macros=MACROS,
        py_limited_api=LIMITED_API,
        extra_compile_args=COMPILE_FLAGS + (KERNEL_FLAGS if source.stem.endswith("_kernels") else []),
        extra_link_args=LINK_FLAGS,
    )


def extensions() -> list[Extension]:
    build_dir = Path("build/cython-checked" if CHECKED else "build/cython")
    translated = cythonize(
        [extension(source) for source in sorted(PACKAGE.rglob("*.pyx"))],
        build_dir=build_dir.as_posix(),
        compiler_directives=DIRECTIVES,
    )
    # Cython copies headers beside its output. Clang would include both a header and its copy.
    for path in list(build_dir.rglob("*")):
        if path.suffix == ".hpp":
            path.unlink()
    return translated


if __name__ == "__main__":
    setup(
        ext_modules=extensions(),
        options={
            "bdist_wheel": {"py_limited_api": "cp311"} if LIMITED_API else {},
            "build_ext": {"parallel": os.cpu_count()},
        },
    )
