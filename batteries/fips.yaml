version: 1
name: fips
about: >
  The five tests of FIPS 140-2, with rngtest's counts of failed blocks, and whether they are more than chance.
  It reads the whole input in blocks of 20,000 bits.
tests:
  - fips-blocks
  - fips-monobit
  - fips-poker
  - fips-runs
  - fips-long-run
  - fips-continuous-run
