version: 1
name: nist
about: >
  The fifteen tests of NIST SP 800-22, with the reference program's parameters and p-values.
  It reads sequences of a million bits: all that a file holds, or 100 of an endless source.
tests:
  - nist-frequency
  - nist-block-frequency
  - nist-cumulative-sums
  - nist-runs
  - nist-longest-run
  - nist-rank
  - nist-fft
  - nist-non-overlapping-template
  - nist-overlapping-template
  - nist-universal
  - nist-approximate-entropy
  - nist-random-excursions
  - nist-random-excursions-variant
  - nist-serial
  - nist-linear-complexity
