version: 1
name: standard
about: The default. Every family of statistical test, on 2^25 values.
values: 2^25
include: quick
pace: 0.015

tests:
  - use: serial dims=6
  - use: gap kind=digits
  - use: poker kind=bits
  - use: coupon
  - use: autocorrelation kind=bits

  - {use: phases, cost: none}
  - {use: phases frame=4096, cost: none}
  - {use: spectral slow, cost: none}
  - {use: spectral of=bits, budget: 2^20}
  - {use: spectral of=bits slow, budget: 2^23}
  - use: bit-correlation far

  - use: rank size=1024
  - {use: birthday 3 x low 21, budget: 2^22}
  - {use: birthday 8 x high 8, budget: 2^23}
  - use: birthday 8 x low 4
  - use: birthday every 256th
  - use: collision dims=2 bits=20
  - {use: overlapping view=low4, weight: 2}
  - use: hamming-tuples
  - use: hamming-dependence blocks
  - use: hamming-xor far
  - use: hamming-xor on 64 bits
  - {use: birthday dims=2, budget: 2^22, weight: 2}

  - use: far-chain
  - use: differential for standard
  - use: noisy-xor
  - use: twins
  - use: twins 2 x low 16
  - use: twins 2 x high 16
  - use: twins 4 x low 8
  - use: twins low 16 in step
  - use: twins of low halves
  - use: twins 2 x low 16 of low halves

  - use: far-collision
  - use: noisy-sum view=low8
  - use: word-gap view=low4+pack32
  - use: word-gap view=low1+pack32
  - use: rare-patterns view=low4+pack32
  - use: halfwords view=low4+pack32
  - use: halfwords view=low1+pack32
  - use: hamming-tuples view=low4+pack8
