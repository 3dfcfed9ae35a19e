"""Fuzz the file readers and `Graph.from_csr` with atheris, under ASan and UBSan.

    python fuzz/run.py [TARGET ...] [--seconds S]

Needs Linux, clang, Cython, atheris and a built fourcycle. The package is copied to build/fuzz, and
the extensions that see untrusted bytes are compiled again there, with coverage and bounds checks.
The corpus stays in that folder, and so does any input that fails.
"""

import argparse
import importlib.util
import multiprocessing
import os
import pkgutil
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

import atheris

ROOT = Path(__file__).resolve().parent.parent
WORK = ROOT / "build" / "fuzz"
EXTENSIONS = ["_io/scan/native", "_construct/passes", "_construct/tables"]
SANITIZE = ["-fsanitize=address,undefined,fuzzer-no-link", "-fno-sanitize=vptr,function"]


def build():
    installed = Path(importlib.util.find_spec("fourcycle").origin).parent
    package = WORK / "fourcycle"
    rebuilt = [f"{Path(name).name}.*so" for name in EXTENSIONS]
    shutil.copytree(installed, package, dirs_exist_ok=True, ignore=shutil.ignore_patterns(*rebuilt))
    for name in EXTENSIONS:
        source, library = ROOT / "fourcycle" / f"{name}.pyx", package / f"{name}.abi3.so"
        newest = max(path.stat().st_mtime for path in [source, *source.parent.glob("*.hpp")])
        if library.exists() and library.stat().st_mtime > newest:
            continue
        generated = package / f"{name}.cpp"
        cython = [sys.executable, "-m", "cython", "--cplus", "-3", "-X", "wraparound=False,cdivision=True"]
        subprocess.run([*cython, "-I", ROOT, source, "-o", generated], check=True)
        flags = ["-std=c++17", "-O1", "-g1", "-shared", "-fPIC", *SANITIZE, "-fno-sanitize-recover=all"]
        includes = ["-I", sysconfig.get_path("include"), "-I", source.parent]
        subprocess.run(["clang++", *flags, *includes, generated, "-o", library], check=True)


def fuzz_each(names, seconds):
    """Instrument the package once, which is slow, and fuzz each target in a process of its own."""
    with atheris.instrument_imports(include=["fourcycle"]):
        # The readers are otherwise imported on first use, too late to be instrumented.
        readers = importlib.import_module("fourcycle._io")
        for module in pkgutil.walk_packages(readers.__path__, "fourcycle._io."):
            importlib.import_module(module.name)
    import targets

    failed = []
    for name in names or targets.TARGETS:
        print(f"Fuzzing {name}", file=sys.stderr, flush=True)
        process = multiprocessing.get_context("fork").Process(target=fuzz, args=(targets, name, seconds))
        process.start()
        process.join()
        if process.exitcode:
            failed.append(name)
    sys.exit(f"These targets failed: {', '.join(failed)}" if failed else 0)


def fuzz(targets, name, seconds):
    target, corpus = targets.TARGETS[name], WORK / f"corpus-{name}"
    corpus.mkdir(exist_ok=True)
    path = WORK / f"input-{name}"
    seeds = targets.seeds(target, path)
    for number, seed in enumerate(seeds):
        (corpus / f"seed-{number}").write_bytes(seed)
    length = max(1200, 2 * max(map(len, seeds)))
    limits = [f"-max_total_time={seconds}", f"-max_len={length}", "-timeout=120", "-detect_leaks=0"]
    reports = [f"-artifact_prefix={WORK}/{name}-", "-print_final_stats=1", "-print_funcs=0"]
    atheris.Setup([sys.argv[0], str(corpus), *limits, *reports], lambda data: target(data, path))
    atheris.Fuzz()


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument(
        "targets", nargs="*", metavar="TARGET", help="a format, or another name in targets.py"
    )
    parser.add_argument("--seconds", type=int, default=60, help="for each target")
    parser.add_argument("--inside", action="store_true", help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.inside:
        fuzz_each(options.targets, options.seconds)
    build()
    # ASan must find the C++ library at start-up, or it cannot follow an exception.
    preload = f"{Path(atheris.path()) / 'asan_with_fuzzer.so'} libstdc++.so.6"
    sanitized = {"LD_PRELOAD": preload, "ASAN_OPTIONS": "detect_leaks=0", "PYTHONPATH": str(WORK)}
    sanitized["PYTHONMALLOC"] = "malloc"  # Python's own allocator would hide overruns of small blocks.
    command = [sys.executable, __file__, "--inside", f"--seconds={options.seconds}", *options.targets]
    sys.exit(subprocess.run(command, env=os.environ | sanitized).returncode)


if __name__ == "__main__":
    main()
