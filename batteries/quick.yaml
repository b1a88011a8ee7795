version: 1
name: quick
about: Every test that 2^20 values can support, for unit tests and CI.
values: 2^20

# The budgets bind only on longer streams, as when another battery includes this one.
tests:
  - frequency
  - moments
  - chi-square
  - {test: ks, budget: 2^22, share: 1/8}
  - {test: serial, dims: 2, budget: 2^22, share: 1/4}
  - {test: serial, dims: 3, budget: 2^22, share: 1/4}
  - {test: runs, kind: mean}
  - {test: runs, kind: up-down, budget: 2^22, share: 1/8}
  - {test: runs, kind: bits, budget: 2^22, share: 1/8}
  - {test: gap, budget: 2^22, share: 1/16}
  - {test: poker, budget: 2^22, share: 1/16}
  - {test: permutation, budget: 2^22, share: 1/16}
  - {test: maximum, budget: 2^22, share: 1/16}
  - {test: autocorrelation, budget: 2^22, share: 1/32}
  - {test: spectral, budget: 2^22, share: 1/16}

  - dropouts
  - drift
  - bit-correlation
  - {test: bit-correlation, lags: 0..1, with: all, label: bit-correlation across, budget: 2^22, share: 1/8}
  - {test: byte-lanes, budget: 2^22, share: 1/8}

  - repeats
  - {test: linear-complexity, bits: ends, again: 2^16}
  - {test: linear-complexity, length: 2^13, again: 2048, label: linear-complexity bits=all}
  # The low halves of 64-bit words that were read as 32-bit ones.
  - {test: linear-complexity, bits: ends, length: 2^12, longest: 2^12, view: every2, label: linear-complexity every 2nd}
  - {test: rank, budget: 2^18, share: 1/128}
  - {test: lattice, dims: 3, again: 512}
  - {test: lattice, dims: 12, again: 1024}
  - {test: lattice, dims: 8, view: high16, again: 1024}
  - {test: lattice, dims: 8, view: low16, again: 1024}
  - {test: differences, again: 8192}
  - {test: recurrence, again: 4096}
  - {test: recurrence, form: rotated, lag: 512, again: 512, label: recurrence form=rotated}
  - {test: recurrence, form: counter, lag: 2048, again: 1024, label: recurrence form=counter}
  - {test: birthday, dims: 1, budget: 2^20, share: 1/64}
  - {test: birthday, dims: 2, budget: 2^22, share: 1/8}
  - {test: collision, budget: 2^21, share: 1/32}
  - {test: overlapping, budget: 2^22, share: 1/8}
  - {test: residues, budget: 2^22, share: 1/4}
  - {test: hamming-weight, budget: 2^22, share: 1/8}
  - {test: hamming-dependence, of: pairs, budget: 2^22, share: 1/4}
  - {test: hamming-dependence, of: triples, reach: 24, label: hamming-dependence of=triples, budget: 2^20, share: 1/64}
  - hamming-xor
  - {test: word-gap, budget: 2^22, share: 1/16}
