#!/usr/bin/env bash
# Makes this folder again. The records take about half an hour of one core, and the certificates a few minutes.
# usage: make.sh [families|records|certificates|upper]
set -euo pipefail
cd "$(dirname "$0")"
packbench=${PACKBENCH:-packbench}
scratch=$(mktemp -d)
trap 'rm -r "$scratch"' EXIT

# `check` needs only the columns item and bin.
slim() { cut -d, -f4,7 "$1"; }

family() {
  local file=families/$1
  shift
  "$packbench" adversary "$@" --assignment "$scratch/optimal.csv" >"$file.txt"
  slim "$scratch/optimal.csv" >"$file.csv"
}

families() {
  mkdir -p families
  family thm2-m48 thm2 --m 48
  family thm3-m120 thm3 --m 120
  family thm4-m60 thm4 --m 60
  family thm6-m42-k4 thm6 --m 42 --k 4
  family thm9-m48 thm9 --m 48
  family thm10-m48-k5 thm10 --m 48 --k 5
  family thm12-m126-k3 thm12 --m 126 --k 3
  family thm14-m100-k4 thm14 --m 100 --k 4
  family johnson-m2 johnson --m 2
  family nf-tight-m50 nf-tight --m 50
  family ff-tight-m5 ff-tight --m 5
}

records() {
  mkdir -p records certificates
  for k in 3 4 5 6 7 8 9 10 20 inf; do
    "$packbench" hunt --algo mm --k $k --iterations 1e8 --out "$scratch/$k" --output csv
    cp "$scratch/$k/instance.txt" records/mm-k$k.txt
    slim "$scratch/$k/packing.csv" >records/mm-k$k.csv
    "$packbench" certify "$scratch/$k/certificate.json" --shrink certificates/mm-k$k.json >/dev/null
  done | awk 'NR == 1 || !/^algo,/' >records/records.csv
}

of_class() {
  local k=$1
  shift
  "$packbench" hunt --algo best-max-min --k "$k" "$@" --out "$scratch/class" --force
  "$packbench" certify "$scratch/class/certificate.json" --shrink "certificates/best-max-min-k$k.json"
}

# Those of Max-Min come with the records.
certificates() {
  mkdir -p certificates
  of_class 3 --iterations 131072 --geometric
  of_class 4 --iterations 5e6 --seed 1
  for k in 5 6 7 8 9 10 20 inf; do of_class $k --iterations 5e6; done
}

# This needs a Python with NumPy and highspy.
upper() {
  while read -r k ratio grid; do
    # shellcheck disable=SC2086
    "${PYTHON:-python3}" search/search.py "$k" "$ratio" $grid >"certificates/upper/mm-k$k.json"
  done <<LIST
3 4/3 12 1 12
4 17/12 864 12 12
5 35/24 1440 24 16
6 3/2 60 1 10
7 65/42 420 5 12
8 269/168 840 10 14
9 23/14 5040 60 16
10 176/105 2520 30 18
11 787/462 420 7 20
12 145/84 4620 77 22
13 953/546 840 14 24
inf 2703/2000 55440 2310 4
LIST
  "$packbench" certify certificates/upper/*.json
}

for part in ${1:-families records certificates upper}; do "$part"; done
