# shellcheck shell=bash
# Set-up shared by ./run, ./check and .ci/run. All that it prints goes to stderr.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
readonly root build="$root/build"

# install_packages GROUP...: installs what is missing of those groups of packages.txt.
install_packages() {
    local -a wanted=() missing=() as_root=() words
    local package installed
    while read -ra words; do
        if [[ ${#words[@]} -gt 1 && " $* " == *" ${words[0]} "* ]]; then
            wanted+=("${words[@]:1}")
        fi
    done <"$root/cmake/packages.txt"
    if ! command -v dpkg-query >/dev/null; then
        [[ -d $build ]] || echo "This is not Debian; cmake/packages.txt lists what to install." >&2
        return 0
    fi
    installed=$(dpkg-query -W -f '${db:Status-Status} ${Package} ${Provides}\n' | grep '^installed ' |
        tr '\n,' '  ')
    # Any version of Boost's headers will do, and a second one would displace the first.
    [[ ! -e /usr/include/boost/version.hpp ]] || installed+=" libboost-dev "
    ! command -v gnuplot >/dev/null || installed+=" gnuplot-nox "
    for package in "${wanted[@]}"; do
        [[ $installed == *" $package "* ]] || missing+=("$package")
    done
    [[ ${#missing[@]} -gt 0 ]] || return 0
    echo "Installing the missing Debian packages: ${missing[*]}" >&2
    if [[ $EUID -ne 0 ]]; then
        if ! command -v sudo >/dev/null; then
            echo "That needs root. Ask for: apt-get install ${missing[*]}" >&2
            return 1
        fi
        as_root=(sudo)
    fi
    "${as_root[@]}" apt-get update >&2 </dev/null
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install --yes --no-remove \
        --no-install-recommends "${missing[@]}" >&2 </dev/null
}

# One compiler for each core, as far as there are 2.5 GB of memory for each.
build_jobs() {
    local -i cores by_memory
    cores=$(nproc)
    by_memory=$(awk '/^MemTotal/ { print int($2 / 2500000) }' /proc/meminfo)
    echo $((by_memory < 1 ? 1 : by_memory < cores ? by_memory : cores))
}

# configure ARG...: runs CMake on build/, and keeps the generator of an earlier run.
configure() {
    local -a generator=()
    [[ -e $build/CMakeCache.txt ]] || generator=(-G Ninja)
    cmake -S "$root" -B "$build" "${generator[@]}" --log-level=WARNING "$@" >&2
}
