# How the scripts here get their tools. Root installs what is missing. Anyone else
# is told what it is, and the script ends with the status SKIPPED.

SKIPPED=77
cache=${XDG_CACHE_HOME:-$HOME/.cache}

lacking() {
    echo "needs $*" | tee -a "${NEEDS_LOG:-/dev/null}" >&2
    exit $SKIPPED
}

# Returns if this user may install the thing that the arguments describe.
may_install() {
    ((EUID == 0)) || lacking "$@"
}

apt() {
    DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=600 -o APT::Sandbox::User=root "$@" >/dev/null
}

need_packages() {
    local package missing=()
    for package; do
        [[ $(dpkg-query -Wf '${db:Status-Status}' "$package" 2>/dev/null) == installed* ]] || missing+=("$package")
    done
    ((${#missing[@]})) || return 0
    command -v apt-get >/dev/null || lacking "Debian, with ${missing[*]}"
    may_install "Debian's ${missing[*]}"
    apt update
    apt install -y --no-install-recommends "${missing[@]}"
}

has_rust_target() {
    [[ -d $(rustc --print target-libdir --target "$1") ]]
}

# install_rust FOLDER VERSION [PACKAGE...] takes a compiler from conda-forge.
install_rust() {
    local folder=$1 version=$2 packages=(rust "rust-std-$(uname -m)-unknown-linux-gnu" "${@:3}")
    rm -rf "$folder"
    # The dependencies are a C toolchain, which the host has.
    micromamba create -y -p "$folder" -c conda-forge --no-deps "${packages[@]/%/=$version}" >/dev/null
}

# Returns if install_rust may be used in place of the rustup command in the arguments.
may_install_rust() {
    ((EUID == 0)) && command -v micromamba >/dev/null || lacking "\`$*\`, or root and micromamba"
}
