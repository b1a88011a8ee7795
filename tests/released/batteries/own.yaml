version: 1
name: own
about: Every key of a battery file.
include: textbook.yaml
values: 4096
checkpoints: true
alpha: 0.01
fail-level: 1e-9
suspect-level: 0.001
expect-failures: [linear-complexity]
tests:
  - linear-complexity:bits=ends
  - test: chi-square
    bins: 16
    view: every2+low4
    budget: 2000
  - {test: rank, size: 64, budget: 2^11, share: 1/256}
