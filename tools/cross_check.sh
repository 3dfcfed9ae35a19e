#!/usr/bin/env bash
# Check other compilers, processors and systems from an x86-64 Linux machine.
#   tools/cross_check.sh clang          build with Clang and run the tests
#   tools/cross_check.sh arm            cross-compile the engine for AArch64 and check its answers under QEMU
#   tools/cross_check.sh old-x86        check under QEMU that no instruction runs which the processor lacks
#   tools/cross_check.sh avx512         check the answers of the AVX-512 path on a processor with only AVX2
#   tools/cross_check.sh windows        cross-compile the engine with MinGW and check its answers under Wine
#   tools/cross_check.sh free-threaded  install on python3.14t and check the answers
# On Debian or Ubuntu:
#   apt-get install clang libsimde-dev qemu-user g++-aarch64-linux-gnu g++-mingw-w64-x86-64-posix wine wine64
# shellcheck source=tools/common.sh
source "$(dirname "$0")/common.sh"

# The arguments are the compiler and any further flags.
compile_check() {
    "$@" -std=c++17 -O3 -Wall -pthread -I "$checkout/fourcycle/_engine" \
        "$checkout/tools/engine_check.cpp" "$checkout"/fourcycle/_engine/kernels_*.cpp -o "$scratch/engine_check"
}

case ${1:-} in
clang)
    CC=clang CXX=clang++ install_copy
    "$python" -c 'import fourcycle; print(info := fourcycle.build_info()); assert "Clang" in info["compiler"]'
    "$python" -m pytest
    ;;
arm)
    compile_check aarch64-linux-gnu-g++
    qemu-aarch64 -L /usr/aarch64-linux-gnu "$scratch/engine_check" 1
    ;;
old-x86)
    # QEMU stops the process at any instruction that its model lacks.
    compile_check g++
    for model in qemu64:1 Nehalem:1 SandyBridge:1 Haswell:2; do
        step "The engine on ${model%:*}"
        qemu-x86_64 -cpu "${model%:*},check=off" "$scratch/engine_check" "${model#*:}"
    done
    install_copy
    step "Loading each extension on qemu64, a processor too old for NumPy"
    find "$PWD/fourcycle" -name '*.so' -exec qemu-x86_64 -cpu qemu64 "$python" \
        -c 'import ctypes, sys; print(len([ctypes.CDLL(path) for path in sys.argv[1:]]), "loaded")' {} +
    step "The whole package on Haswell"
    qemu-x86_64 -cpu Haswell,check=off "$python" tools/check_install.py
    ;;
avx512)
    compile_check g++ -mavx2 -mbmi -mbmi2 -mpopcnt -Wno-psabi -include "$checkout/tools/emulated_avx512.hpp"
    "$scratch/engine_check" 3
    ;;
windows)
    # GCC spills AVX registers with aligned moves, but on Windows it aligns the stack to 16 bytes only.
    compile_check x86_64-w64-mingw32-g++-posix -static -Wa,-muse-unaligned-vector-move
    # Without Wine's debugger, a crash ends the program instead of waiting for someone to look at it.
    export WINEPREFIX=$scratch/wine WINEDEBUG=-all WINEDLLOVERRIDES="mscoree,mshtml,winedbg.exe="
    status=0
    wine "$scratch/engine_check.exe" || status=$?
    wineserver --wait # It writes to its folder until it ends.
    exit "$status"
    ;;
free-threaded)
    enter_copy
    python3.14t -m venv "$scratch/venv"
    "$scratch/venv/bin/pip" install --quiet --disable-pip-version-check .
    "$scratch/venv/bin/python" tools/check_install.py
    ;;
*)
    echo "usage: $0 clang|arm|old-x86|avx512|windows|free-threaded" >&2
    exit 2
    ;;
esac
