# What the scripts that gather a set share. Each takes the set's folder as its argument,
# and runs in it. Debian's packages need fresh lists (`apt-get update`), but not root.
set -euo pipefail
scripts=$(realpath "$(dirname "$0")")
mkdir -p "${1:?name the folder to fill}" && cd "$1"
[[ -e .complete ]] && exit
work=$(mktemp -d) && trap 'rm -rf "$work"' EXIT

# A Debian package's files, as one tar archive.
archive() {
    [[ -e $work/$1.deb ]] || (cd "$work" && apt-get -o APT::Sandbox::User=root download -qq "$1" && mv "$1"_*.deb "$1.deb")
    dpkg --fsys-tarfile "$work/$1.deb"
}
member() { archive "$1" | tar -xO --wildcards "$2"; }
first() { cat >"$work/whole" && head -c "$1" "$work/whole"; }
first_lines() { cat >"$work/whole" && head -n "$1" "$work/whole"; }

pip() { python3 -m pip -q --disable-pip-version-check "$@" >&2; }
# The path of a PyPI release's wheel or source archive: download NAME==VERSION [PIP FLAG...]
download() {
    [[ -d $work/$1 ]] || pip download --no-deps -d "$work/$1" "$@" || return
    echo "$work/$1"/*
}
# The same wheel, whatever Python and CPU this machine has.
wheel() { download "$1" --only-binary :all: --python-version 3.11 --platform manylinux2014_x86_64; }
wheel_member() { unzip -p "$(wheel "$1")" "$2"; }
