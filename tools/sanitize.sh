#!/usr/bin/env bash
# Run tests under GCC's sanitizers, on Linux. Further arguments go to pytest, in place of the usual tests.
#   tools/sanitize.sh address    all tests, with ASan, UBSan and Cython's bounds checks
#   tools/sanitize.sh thread     the tests of the threaded engine, with TSan
# shellcheck source=tools/common.sh
source "$(dirname "$0")/common.sh"

case ${1:-} in
address)
    flags="-fsanitize=address,undefined -fno-sanitize-recover=all -fno-wrapv" runtime=libasan.so tests=(tests)
    ;;
thread)
    # The larger graphs take the same paths, and minutes each under TSan.
    flags=-fsanitize=thread runtime=libtsan.so
    tests=(tests/engine/test_engine.py tests/algorithms/test_{dense_groups,listing,orbits,randomness,lengths,events}.py
        -k "small_random or listed_once or families or many_more or tasks_add or hypercube or without_cycles or change_nothing or agree_with or girth_equals")
    ;;
*)
    echo "usage: $0 address|thread [PYTEST ARGUMENTS]" >&2
    exit 2
    ;;
esac
shift
if [ $# -gt 0 ]; then tests=("$@"); fi

step "Build with $flags"
FOURCYCLE_BOUNDSCHECK=1 CC=gcc CXX=g++ CXXFLAGS="$flags -fno-omit-frame-pointer" LDFLAGS=$flags install_copy

step "Test"
# Python keeps memory until it exits, which is no leak. A refused allocation must reach MemoryError.
export ASAN_OPTIONS=detect_leaks=0:allocator_may_return_null=1
export UBSAN_OPTIONS=print_stacktrace=1
export TSAN_OPTIONS=halt_on_error=1:allocator_may_return_null=1:die_after_fork=0
# The oracle uses OpenBLAS, whose threads synchronise in ways that TSan cannot see.
export OPENBLAS_NUM_THREADS=1
# Python is not instrumented, so the runtime is preloaded, with the C++ library whose calls it intercepts.
# The runtimes reserve terabytes of addresses, so tests that cap or measure memory cannot run.
# A failed bounds check in a function that cannot raise shows as an unraisable exception.
LD_PRELOAD="$(g++ -print-file-name=$runtime) $(g++ -print-file-name=libstdc++.so)" "$python" -m pytest \
    --capture=sys -m "not memory_cap" -W error::pytest.PytestUnraisableExceptionWarning "${tests[@]}"
