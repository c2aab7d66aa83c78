# How the scripts here get their tools. Root installs what is missing. Anyone else
# is told what it is, and the script ends with the status SKIPPED.

SKIPPED=77
cache=${XDG_CACHE_HOME:-$HOME/.cache}
# The tests turn on features in the command's dependencies, so a step that only runs it must build it anew.
unoptimised=--config=profile.dev.package.huff-cli.opt-level=0

lacking() {
    echo "needs $*" | tee -a "${NEEDS_LOG:-/dev/null}" >&2
    exit $SKIPPED
}

# Returns if this user may install the thing that the arguments describe.
may_install() {
    ((EUID == 0)) || lacking "$@"
}

# Steps run side by side, and `apt-get update` and dpkg fail where they could wait.
in_turn() {
    mkdir -p "$cache"
    flock "$cache/huff-packages.lock" "$@"
}

apt() {
    DEBIAN_FRONTEND=noninteractive in_turn apt-get -qq -o DPkg::Lock::Timeout=600 -o APT::Sandbox::User=root "$@" >/dev/null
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

# need_cargo_tool NAME VERSION puts a program from crates.io on the PATH.
need_cargo_tool() {
    local root=$cache/$1-$2
    export PATH=$root/bin:$PATH
    command -v "$1" >/dev/null && return
    may_install "\`cargo install --locked $1\`"
    # Optimising it would take far longer than it ever runs.
    CARGO_PROFILE_RELEASE_OPT_LEVEL=0 CARGO_PROFILE_RELEASE_LTO=false CARGO_PROFILE_RELEASE_CODEGEN_UNITS=16 \
        CARGO_PROFILE_RELEASE_DEBUG=0 env -u CARGO_TARGET_DIR cargo install -q --locked --root "$root" "$1@$2"
}

# need_venv FOLDER PIP-ARGUMENT... enters a virtual environment that has these packages.
need_venv() {
    python3 -c 'import ensurepip' 2>/dev/null || need_packages python3-venv
    [[ -x $1/bin/pip ]] || python3 -m venv "$1"
    export PATH=$1/bin:$PATH PIP_DISABLE_PIP_VERSION_CHECK=1
    pip install -q --no-compile "${@:2}"
}

has_rust_target() {
    [[ -d $(rustc --print target-libdir --target "$1") ]]
}

conda_create() {
    rm -rf "$1"
    in_turn micromamba create -y -p "$1" -c conda-forge "${@:2}" >/dev/null
}

# install_rust FOLDER VERSION [PACKAGE...] takes a compiler from conda-forge.
install_rust() {
    local folder=$1 version=$2 packages=(rust "rust-std-$(uname -m)-unknown-linux-gnu" "${@:3}")
    # The dependencies are a C toolchain, which the host has.
    conda_create "$folder" --no-deps "${packages[@]/%/=$version}"
}

# Returns if install_rust may be used in place of the rustup command in the arguments.
may_install_rust() {
    ((EUID == 0)) && command -v micromamba >/dev/null || lacking "\`$*\`, or root and micromamba"
}
