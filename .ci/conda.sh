# shellcheck shell=bash
# What CI takes from conda-forge, since Debian 12 lacks it.

# conda_forge FOLDER PACKAGE...: installs them there, once. Without micromamba it says that the
# calling script is skipped, and ends it.
conda_forge() {
    local -r folder=$1
    shift
    [[ ! -e $folder/.complete || $(<"$folder/.complete") != "$*" ]] || return 0
    if ! command -v micromamba >/dev/null; then
        echo "SKIPPED: the rest of $0 needs micromamba, for $*" >&2
        exit 0
    fi
    echo "Installing from conda-forge into $folder: $*" >&2
    micromamba create --yes --quiet --prefix "$folder" --override-channels -c conda-forge "$@" >&2
    echo "$*" >"$folder/.complete"
}
