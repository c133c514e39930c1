# shellcheck shell=bash
# Set-up that the other scripts share. Source it from the repository's root.

# Prints those of scripts/packages.txt and the arguments that are not installed.
missing_packages() {
  local package packages
  mapfile -t packages < <(grep -v '^#' scripts/packages.txt)
  for package in "${packages[@]}" "$@"; do
    dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' || echo "$package"
  done
}

# Their shell functions are not passed on to a script, but their variables are.
conda_program() {
  local program
  for program in micromamba mamba "${MAMBA_EXE:-}" conda "${CONDA_EXE:-}"; do
    [[ -n $program ]] && command -v "$program" && return
  done
  return 1
}

# Whether an environment like that of environment.yml is active.
in_conda() { [[ -x ${CONDA_PREFIX:-/nowhere}/bin/c++ && -e $CONDA_PREFIX/include/matio.h ]]; }

# Whether the libraries are to come from conda-forge. PRODROME_CONDA=1 or 0 decides it outright.
wants_conda() {
  if [[ -n ${PRODROME_CONDA:-} ]]; then
    [[ $PRODROME_CONDA != 0 ]]
  elif in_conda || [[ -d build/conda/conda-meta ]]; then
    true
  else
    ((EUID != 0)) && conda_program >/dev/null && [[ -n $(missing_packages) ]] &&
      ! { command -v apt-get >/dev/null && sudo -n true 2>/dev/null; }
  fi
}

# conda_environment FOLDER FILE keeps an environment with the packages that the file lists.
conda_environment() {
  local program
  cmp -s "$2" "$1/environment.yml" && return
  if ! program=$(conda_program); then
    echo "There is no conda, mamba or micromamba. See docs/install.md." >&2
    return 1
  fi
  rm -rf "$1"
  CONDA_ALWAYS_YES=true MAMBA_ALWAYS_YES=true \
    "$program" env create --quiet --prefix "$PWD/$1" --file "$2" >&2
  cp "$2" "$1/environment.yml"
}

# Makes build/conda from environment.yml, unless such an environment is active, and activates it.
use_conda() {
  if ! in_conda; then
    conda_environment build/conda environment.yml
    export CONDA_PREFIX=$PWD/build/conda PATH=$PWD/build/conda/bin:$PATH
  fi
  export CC=$CONDA_PREFIX/bin/cc CXX=$CONDA_PREFIX/bin/c++
  # CMake would keep the compiler and the libraries of an earlier build.
  if [[ -e build/CMakeCache.txt ]] && ! grep -qF "=$CXX" build/CMakeCache.txt; then
    rm -rf build/CMakeCache.txt build/CMakeFiles
  fi
}

# install_packages [PACKAGE...] installs what is missing of scripts/packages.txt and the arguments.
# Without root it takes the libraries from conda-forge if it can, and does without the arguments.
install_packages() {
  if wants_conda; then
    use_conda
    return
  fi
  if ! command -v apt-get >/dev/null; then
    echo "This is not Debian: install the equivalents of scripts/packages.txt yourself." >&2
    return
  fi
  local missing as_root=()
  mapfile -t missing < <(missing_packages "$@")
  ((${#missing[@]})) || return 0
  if ((EUID != 0)); then
    if ! command -v sudo >/dev/null; then
      echo "Packages are missing. Install micromamba, which needs no root (see docs/install.md)," \
        "or ask root to run: apt-get install ${missing[*]}" >&2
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
