version: 1
name: full
about: Every family on 2^29 values, with the five applications.
values: 2^29
include: standard

tests:
  - {test: spectral, of: bits, size: 2^18, pool: 4, label: spectral of=bits mid, budget: 2^25}
  - {test: bit-correlation, lags: 2..4, with: all, label: bit-correlation across far, budget: 2^25}
  - {test: rank, size: 4096, budget: 2^21}
  - {test: birthday, dims: 8, bits: 4, view: every4096+low4, label: birthday every 4096th}
  - {test: collision, bits: 64, label: collision whole values, budget: 2^24}
  - {test: residues, modulus: 5, share: 1/8, budget: 2^24}
  - {test: hamming-weight, block: 16}

  - queue
  - integral
  - aco
  - {test: ising, updates: 2^19, label: ising}
  - random-walk
