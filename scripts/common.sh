# shellcheck shell=bash
# Set-up that the other scripts share. Source it from the repository's root.

# install_packages [PACKAGE...] installs what is missing of scripts/packages.txt and the arguments.
install_packages() {
  if ! command -v apt-get >/dev/null; then
    echo "This is not Debian: install the equivalents of scripts/packages.txt yourself." >&2
    return
  fi
  local package packages missing=() as_root=()
  mapfile -t packages < <(grep -v '^#' scripts/packages.txt)
  for package in "${packages[@]}" "$@"; do
    dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' ||
      missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  if ((EUID != 0)); then
    if ! command -v sudo >/dev/null; then
      echo "Packages are missing. Ask root to run: apt-get install ${missing[*]}" >&2
      return 1
    fi
    as_root=(sudo)
  fi
  "${as_root[@]}" apt-get update -qq >&2
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2
}

# build PRESET [TARGET...] configures and builds, with its output on stderr.
#
# Turning PRODROME_WERROR on or off rebuilds every object. So it stays as it was unless it is given,
# and a release build has it from the start on the platform where CI keeps the code free of warnings.
build() {
  local werror=${PRODROME_WERROR:-}
  if [[ -z $werror && $1 == release && -z ${CXX:-} && $(uname -m) == x86_64 ]] &&
    grep -qs '^12\.' /etc/debian_version; then
    werror=ON
  fi
  cmake --preset "$1" ${werror:+"-DPRODROME_WERROR=$werror"} --log-level=WARNING >&2
  cmake --build --preset "$1" --parallel "$(nproc)" ${2:+--target "${@:2}"} >&2
}

# python_tools FOLDER REQUIREMENTS keeps a virtual environment with the pinned packages.
python_tools() {
  [[ -x $1/bin/pip ]] || python3 -m venv "$1"
  "$1/bin/pip" install --quiet --disable-pip-version-check --requirement "$2" >&2
}
