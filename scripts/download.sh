#!/usr/bin/env bash
# Downloads CHB-MIT or Siena from PhysioNet, and checks each file against the published SHA-256 list.
#
#   scripts/download.sh chbmit|siena FOLDER [SUBJECT...]      all subjects by default
#
# Run it again after an interruption: sound files are kept, and a partial one is continued.
# PRODROME_PHYSIONET_URL names a mirror of https://physionet.org/files.
set -euo pipefail

fail() {
  echo "error: $2" >&2
  exit "$1"
}

usage="Usage: $0 chbmit|siena FOLDER [SUBJECT...]"
(($# >= 2)) || fail 2 "too few arguments. $usage"
case $1 in
  chbmit) project=chbmit/1.0.0 ;;
  siena) project=siena-scalp-eeg/1.0.0 ;;
  *) fail 2 "unknown dataset \"$1\". $usage" ;;
esac
command -v curl >/dev/null || fail 1 "curl is missing. Install it."
url=${PRODROME_PHYSIONET_URL:-https://physionet.org/files}/$project
mkdir -p -- "$2"
cd -- "$2"
shift 2

fetch() { # NAME TARGET [CURL_OPTION...]
  local name=${1//%/%25}
  name=${name// /%20}
  curl --fail --silent --show-error --location --globoff --retry 3 --connect-timeout 30 \
    --speed-limit 1000 --speed-time 120 --create-dirs --output "./$2" "${@:3}" "$url/${name//+/%2B}"
}

is_sound() { # FILE SHA256
  [[ -f $1 && $(sha256sum <"./$1") == "${2,,}  -" ]]
}

# The file has its real name only once it is whole, so that no reader takes a part for it.
download() { # NAME SHA256
  local part=$1.part
  if [[ -f $part ]] && ! is_sound "$part" "$2"; then
    local status=0
    fetch "$1" "$part" --continue-at - || status=$?
    # 22 and 33: the server will not continue it. Any other failure leaves it for the next try.
    ((status == 0 || status == 22 || status == 33)) || return 1
    is_sound "$part" "$2" || rm -- "$part"
  fi
  [[ -f $part ]] || fetch "$1" "$part" || return 1
  if ! is_sound "$part" "$2"; then
    rm -- "$part"
    echo "error: $1 does not match its published SHA-256." >&2
    return 1
  fi
  mv -- "$part" "$1"
}

fetch SHA256SUMS.txt SHA256SUMS.txt.part || fail 1 "cannot fetch $url/SHA256SUMS.txt. Check the connection."
declare -A wanted=() listed=()
for subject in "$@"; do wanted[${subject,,}]=1; done
names=()
sums=()
line=0
while read -r sum name || [[ -n $sum ]]; do
  ((++line))
  name=${name%$'\r'}
  name=${name#\*}
  [[ -n ${sum%$'\r'} ]] || continue
  [[ $sum =~ ^[0-9a-fA-F]{64}$ && -n $name && $name != /* && /$name/ != */../* ]] ||
    fail 1 "$url/SHA256SUMS.txt: line $line is not a checksum and a name inside the dataset."
  if [[ $name == */* ]]; then
    subject=${name%%/*}
    listed[${subject,,}]=$subject
    (($# == 0)) || [[ -n ${wanted[${subject,,}]:-} ]] || continue
  fi
  names+=("$name")
  sums+=("$sum")
done <SHA256SUMS.txt.part
((${#names[@]})) || fail 1 "$url/SHA256SUMS.txt lists no file."
mv SHA256SUMS.txt.part SHA256SUMS.txt
for subject in "$@"; do
  [[ -n ${listed[${subject,,}]:-} ]] ||
    fail 2 "there is no subject \"$subject\". Use some of: $(printf '%s\n' "${listed[@]}" | sort | xargs)."
done

failed=0
for i in "${!names[@]}"; do
  is_sound "${names[i]}" "${sums[i]}" && continue
  echo "[$((i + 1))/${#names[@]}] ${names[i]}" >&2
  download "${names[i]}" "${sums[i]}" || ((++failed))
done
((failed == 0)) || fail 1 "$failed files are missing or damaged. Run the same command again."
echo "${#names[@]} files in $PWD match the published checksums."
