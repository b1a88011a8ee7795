version: 1
name: quick
about: Every test that 2^20 values can support, for unit tests and CI.
values: 2^20

# The costs matter only on longer streams, as when another battery includes this one.
tests:
  - frequency
  - moments
  - {test: chi-square, budget: 2^20, cost: 0.35, weight: 4}
  - {test: ks, budget: 2^20, cost: 0.36}
  - {test: serial, dims: 2, budget: 2^20, cost: 0.13}
  - {test: serial, dims: 3, budget: 2^20, cost: 0.33}
  - {test: runs, kind: mean}
  - {test: runs, kind: up-down, budget: 2^20, cost: 0.05}
  - {test: runs, kind: bits, budget: 2^20, cost: 0.05}
  - {test: gap, budget: 2^20, cost: 0.18}
  - {test: poker, budget: 2^20, cost: 0.2}
  - {test: permutation, budget: 2^20, cost: 0.19}
  - {test: maximum, budget: 2^20, cost: 0.05}
  - {test: autocorrelation, budget: 2^20, cost: 0.63}
  - {test: spectral, budget: 2^20, cost: 0.62}

  - dropouts
  - drift
  - bit-correlation
  - {test: bit-correlation, lags: 0..1, with: all, label: bit-correlation across, budget: 2^20, cost: 2}
  - {test: byte-lanes, budget: 2^20, cost: 0.6, weight: 2}

  - repeats
  - {test: linear-complexity, bits: ends, again: 2^16}
  - {test: linear-complexity, length: 2^13, again: 2048, label: linear-complexity bits=all}
  # The low halves of 64-bit words that were read as 32-bit ones.
  - {test: linear-complexity, bits: ends, length: 2^12, longest: 2^12, view: every2, label: linear-complexity every 2nd}
  - {test: rank, budget: 2^18, cost: 3.2}
  - {test: lattice, dims: 3, again: 512}
  - {test: lattice, dims: 12, again: 1024}
  - {test: lattice, dims: 8, view: high16, again: 1024}
  - {test: lattice, dims: 8, view: low16, again: 1024}
  - {test: differences, again: 8192}
  - {test: recurrence, again: 4096}
  - {test: recurrence, form: rotated, lag: 512, again: 512, label: recurrence form=rotated}
  - {test: recurrence, form: counter, lag: 2048, again: 1024, label: recurrence form=counter}
  - {test: parity, again: 1024}
  - {test: parity, view: low8}
  - {test: multiplier, again: 1024}
  - {test: long-sum, again: 512}
  - noisy-sum
  - far-differences
  - bit-cycle
  - {test: twins, bits: 12, words: 2, cells: 2^16, budget: 2^20, label: twins 2 x low 12}
  - {test: halfwords, budget: 2^20, cost: 1.1, weight: 8}
  - {test: rare-patterns, budget: 2^20, cost: 0.051}
  - {test: birthday, dims: 1, budget: 2^20, cost: 2.5}
  - {test: birthday, dims: 2, budget: 2^20, cost: 3.7}
  - {test: collision, budget: 2^20, cost: 3.6}
  - {test: overlapping, budget: 2^20, cost: 0.29}
  - {test: residues, budget: 2^20, cost: 0.49}
  - {test: hamming-weight, budget: 2^20, cost: 0.21}
  - {test: hamming-dependence, of: pairs, budget: 2^20, cost: 0.33}
  - {test: hamming-dependence, of: triples, reach: 24, label: hamming-dependence of=triples, budget: 2^20, cost: 3}
  - {test: hamming-tuples, view: pack8, budget: 2^20, cost: 1.9}
  - {test: overlapping, bits: 1, view: bit0, budget: 2^20, cost: 0.64, weight: 2, label: overlapping view=bit0}
  - hamming-xor
  - {test: word-gap, budget: 2^20, cost: 1.6}
