version: 1
name: quick
about: Every test that 2^20 values can support, for unit tests and CI.
values: 2^20

# catalogue.yaml defines each entry.
# The budgets matter only on longer streams, as when another battery includes this one.
tests:
  - use: frequency
  - use: moments
  - {use: chi-square, budget: 2^20, weight: 4}
  - {use: ks, budget: 2^20}
  - {use: serial dims=2, budget: 2^20}
  - {use: serial dims=3, budget: 2^20}
  - use: runs kind=mean
  - {use: runs kind=up-down, budget: 2^20}
  - {use: runs kind=bits, budget: 2^20}
  - {use: gap, budget: 2^20}
  - {use: poker, budget: 2^20}
  - {use: permutation, budget: 2^20}
  - {use: maximum, budget: 2^20}
  - {use: autocorrelation, budget: 2^20}
  - {use: spectral, budget: 2^20}

  - use: dropouts
  - use: drift
  - use: bit-correlation
  - {use: bit-correlation across, budget: 2^20}
  - {use: byte-lanes, budget: 2^20, weight: 2}

  - use: repeats
  - {use: linear-complexity bits=ends, again: 2^16}
  - {use: linear-complexity bits=all, again: 2048}
  - use: linear-complexity every 2nd
  - use: linear-complexity bits=drawn
  - {use: rank, budget: 2^18}
  - {use: lattice dims=3, again: 512}
  - {use: lattice dims=12, again: 1024}
  - {use: lattice dims=8 view=high16, again: 1024}
  - {use: lattice dims=8 view=low16, again: 1024}
  - use: coarse-lattice
  - {use: differences, again: 8192}
  - {use: recurrence, again: 4096}
  - {use: recurrence form=rotated, again: 512}
  - {use: recurrence form=counter, again: 1024}
  - {use: parity, again: 1024}
  - use: parity view=low8
  - {use: multiplier, again: 1024}
  - use: modular
  - {use: long-sum, again: 512}
  - use: noisy-sum
  - use: far-differences
  - use: bit-cycle
  - {use: twins 2 x low 12, budget: 2^20}
  - {use: halfwords, budget: 2^20, weight: 8}
  - {use: rare-patterns, budget: 2^20}
  - {use: birthday dims=1, budget: 2^20}
  - {use: birthday dims=2, budget: 2^20}
  - {use: collision, budget: 2^20}
  - {use: overlapping, budget: 2^20}
  - {use: residues, budget: 2^20}
  - {use: hamming-weight, budget: 2^20}
  - {use: hamming-dependence of=pairs, budget: 2^20}
  - {use: hamming-dependence of=triples, budget: 2^20}
  - {use: hamming-tuples view=pack8, budget: 2^20}
  - {use: overlapping view=bit0, budget: 2^20, weight: 2}
  - use: hamming-xor
  - {use: word-gap, budget: 2^20}

  - {use: streaks, budget: 2^25}
  - {use: droughts, budget: 2^20}
  - {use: step, budget: 2^20}
  - {use: short-repeats, budget: 2^20}
  - {use: digits, budget: 2^20, share: 1/256}
