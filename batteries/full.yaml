version: 1
name: full
about: Every family on 2^29 values, with the five applications.
values: 2^29
include: standard
pace: 0.025

tests:
  - {test: spectral, of: bits, size: 2^18, pool: 4, label: spectral of=bits mid, budget: 2^25}
  - {test: bit-correlation, lags: 2..4, with: all, label: bit-correlation across far, budget: 2^25}
  - {test: rank, size: 4096, budget: 2^21}
  - {test: birthday, dims: 8, bits: 4, view: every4096+low4, label: birthday every 4096th}
  - {test: far-collision, dims: 2, bits: 20, view: low20, cost: 0.38, label: far-collision 2 x low 20}
  - {test: far-collision, bits: 64, cost: 0.24, label: far-collision whole values}
  - {test: linear-complexity, length: 2^19, longest: 2^19, view: bit0, label: linear-complexity long}
  - {test: residues, modulus: 5, cost: 0.48}
  - {test: hamming-weight, block: 16, cost: 0.16}

  - queue
  - integral
  - aco
  - {test: ising, updates: 2^19, label: ising}
  - random-walk
