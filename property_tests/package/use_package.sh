#!/usr/bin/env bash
# Uses angspec as a stranger would, from a folder outside the checkout.
# Usage: use_package.sh installed|debian|fetched SOURCE BUILD COMPILER
set -euo pipefail
readonly way=$1 source=$2 build=$3 compiler=$4
work=$(mktemp -d)
readonly work
trap 'rm -rf "$work"' EXIT
cd "$work"

fail() {
    echo "FAILED: $*" >&2
    exit 1
}

# use_command PREFIX
use_command() {
    local -r angspec=$1/bin/angspec
    "$angspec" --version | grep -F "$(sed -n 's/^version: //p' "$1/share/doc/angspec/CITATION.cff")"
    "$angspec" spectrum "$1/share/doc/angspec/examples/henon.toml" --out result
    [[ -s result/spectra.svg ]] || fail "the installed command drew no figure"
    grep -qF '.B \-\-vary' "$1/share/man/man1/angspec.1" || fail "the man page lacks the flags"
    ! grep -rIlF -e "$source" -e "$build" "$1" || fail "these files point to the checkout"
    ! ldd "$angspec" | grep -F "$build" || fail "the command needs the build folder"
}

# use_library CMAKE_FLAG...
use_library() {
    cp -r "$source/examples/library" project
    cmake -S project -B out -G Ninja -DCMAKE_CXX_COMPILER="$compiler" -DCMAKE_EXPORT_COMPILE_COMMANDS=ON \
        -DCMAKE_DISABLE_FIND_PACKAGE_{GTest,rapidcheck,benchmark,CLI11}=ON --no-warn-unused-cli "$@"
    cmake --build out --parallel "${CMAKE_BUILD_PARALLEL_LEVEL:-2}"
    ! grep '"command".*henon_spectrum.cpp' out/compile_commands.json | grep -E ' -(W|O|f|m)' ||
        fail "our flags reached the project"
    out/henon_spectrum | tee printed
    # The published exponents, and x = (b - 1 + sqrt((1 - b)^2 + 4 a)) / (2 a).
    grep -qx 'exponents: 0.42 -1.62' printed || fail "wrong exponents"
    grep -qx 'fixed point: 0.631354477' printed || fail "wrong fixed point"
    [[ $(grep -c '^mean angle: [01]\.' printed) -eq 2 ]] || fail "no spectrum"
}

case $way in
installed)
    cmake --install "$build" --prefix "$work/first" >/dev/null
    mv first moved
    use_command "$work/moved"
    use_library -DCMAKE_PREFIX_PATH="$work/moved"
    ;;
debian)
    command -v dpkg-shlibdeps || exit 77
    cpack --config "$build/CPackConfig.cmake" -B "$work"
    dpkg-deb --field angspec_*.deb Depends | grep libmpfr
    dpkg-deb --extract angspec_*.deb root
    use_command "$work/root/usr"
    ;;
fetched)
    # A repository of the files as they are now, committed or not.
    mkdir origin
    cp -r "$source"/{CMakeLists.txt,cmake,lib} origin
    git -C origin init --quiet --initial-branch main
    git -C origin add .
    git -C origin -c user.name=test -c user.email=test@localhost -c commit.gpgsign=false \
        commit --quiet --message snapshot
    use_library -DANGSPEC_GIT="file://$work/origin" -DANGSPEC_FEW_SCALARS=ON
    ;;
*) fail "unknown way $way" ;;
esac
