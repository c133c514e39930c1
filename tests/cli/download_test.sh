#!/usr/bin/env bash
# scripts/download.sh against a web server of its own on the loopback interface.
set -euo pipefail
download=$(realpath "$(dirname "$0")/../../scripts/download.sh")
hash busybox curl || exit 77
work=$(mktemp -d)
server=
trap '[[ -z $server ]] || kill "$server"; rm -rf "$work"' EXIT
cd "$work"

site=site/chbmit/1.0.0
mkdir -p $site/chb01 $site/chb02
seq 50000 >$site/chb01/chb01_16+.edf
echo other >$site/chb02/chb02_01.edf
echo records >$site/RECORDS
(cd $site && sha256sum RECORDS chb0?/* | sed 's/  / /' >SHA256SUMS.txt)

# If the port is taken, this server ends at once, and nothing is sent there.
for _ in 1 2 3 4 5; do
  port=$((20000 + RANDOM % 10000))
  busybox httpd -f -vv -p "127.0.0.1:$port" -h site 2>>server.log &
  sleep 0.5
  if kill -0 $! 2>/dev/null; then server=$! && break; fi
done
[[ -n $server ]]
export PRODROME_PHYSIONET_URL=http://127.0.0.1:$port no_proxy=127.0.0.1

expect_failure() { # STATUS MESSAGE ARGUMENT...
  local status=0
  "$download" "${@:3}" 2>errors || status=$?
  ((status == $1))
  grep -q "$2" errors
}
file="my data/chb01/chb01_16+.edf"

echo "Only the chosen subject is fetched, and only once."
"$download" chbmit "my data" chb01
"$download" chbmit "my data" chb01
cmp "$file" $site/chb01/chb01_16+.edf
[[ -f "my data/RECORDS" && ! -e "my data/chb02" && $(grep -c 'url:.*chb01_16' server.log) == 1 ]]

echo "A partial file is continued: the server's copy of its start is spoilt, and does not matter."
head -c 1000 "$file" >"$file.part"
mv "$file" sound
printf spoilt | dd of=$site/chb01/chb01_16+.edf conv=notrunc status=none
"$download" chbmit "my data" chb01
cmp "$file" sound

echo "A file that does not match is refused."
rm "$file"
expect_failure 1 "does not match" chbmit "my data"
[[ ! -e $file && -f "my data/chb02/chb02_01.edf" ]]

echo "A damaged file and a damaged part are fetched again."
cp sound $site/chb01/chb01_16+.edf
echo damaged | tee "$file" >"$file.part"
"$download" chbmit "my data"
cmp "$file" sound

expect_failure 2 "chb01 chb02" chbmit "my data" chb99
echo "$(sha256sum <sound | cut -c1-64) ../outside" >>$site/SHA256SUMS.txt
expect_failure 1 "line 4" chbmit "my data"
