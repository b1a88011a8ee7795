version: 1
name: full
about: Every family on 2^29 values, with the five applications.
values: 2^29
include: standard
pace: 0.025

tests:
  - {use: spectral of=bits mid, budget: 2^25, cost: none}
  - {use: bit-correlation across far, budget: 2^25}
  - {use: rank size=4096, budget: 2^21}
  - use: birthday every 4096th
  - use: differential
  - use: far-collision 2 x low 20
  - use: far-collision whole values
  - use: linear-complexity long
  - use: residues modulus=5
  - use: hamming-weight block=16

  - use: queue
  - use: integral
  - use: aco
  - use: ising
  - use: random-walk
