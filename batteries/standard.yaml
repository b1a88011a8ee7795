version: 1
name: standard
about: The default. Every family of statistical test, on 2^25 values.
values: 2^25
include: quick
pace: 0.015

tests:
  - {test: serial, dims: 6, cost: 0.09}
  - {test: gap, kind: digits, cost: 0.84}
  - {test: poker, kind: bits, cost: 0.49}
  - {test: coupon, cost: 0.52}
  - {test: autocorrelation, kind: bits, cost: 0.71}

  - phases
  - {test: phases, frame: 4096}
  - {test: spectral, size: 2^18, pool: 8, label: spectral slow}
  - {test: spectral, of: bits, budget: 2^20, cost: 36}
  - {test: spectral, of: bits, pool: 32, label: spectral of=bits slow, budget: 2^23, cost: 1.6}
  - {test: bit-correlation, lags: [5..32, 64, 128, 256, 512, 1024], label: bit-correlation far, cost: 1.1}

  - {test: rank, size: 1024, cost: 6.7}
  - {test: birthday, dims: 3, bits: 21, view: low21, label: birthday 3 x low 21, budget: 2^22, cost: 3.5}
  - {test: birthday, dims: 8, bits: 8, label: birthday 8 x high 8, budget: 2^23, cost: 1.6}
  - {test: birthday, dims: 8, bits: 4, view: low4, label: birthday 8 x low 4, cost: 0.78}
  - {test: birthday, dims: 8, bits: 4, view: every256+low4, label: birthday every 256th}
  - {test: collision, dims: 2, bits: 20, cost: 1.9}
  - {test: overlapping, view: low4, cost: 0.56, weight: 2}
  - {test: hamming-tuples, cost: 0.31}
  - {test: hamming-dependence, of: triples, block: 8, label: hamming-dependence blocks, cost: 0.43}
  - {test: hamming-xor, lags: [3, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096, 8192, 2^14, 2^15, 2^16], label: hamming-xor far, cost: 0.46}
  - {test: hamming-xor, lags: 1..2, view: pack64, cost: 0.15, label: hamming-xor on 64 bits}
  - {test: birthday, dims: 2, budget: 2^22, cost: 3.7, weight: 2}

  - far-chain
  - noisy-xor
  - twins
  - {test: twins, bits: 16, words: 2, label: twins 2 x low 16}
  - {test: twins, bits: 16, words: 2, end: high, label: twins 2 x high 16}
  - {test: twins, bits: 8, words: 4, label: twins 4 x low 8}
  - {test: twins, bits: 16, place: 16, label: twins low 16 in step}
  # In a wider value, the tests above see the halves in turn, and so fewer values at once.
  - {test: twins, view: low32, from-bits: 33, label: twins of low halves}
  - {test: twins, bits: 16, words: 2, view: low32, from-bits: 33, label: twins 2 x low 16 of low halves}

  - {test: far-collision, cost: 0.46}
  - {test: noisy-sum, view: low8}
  - {test: word-gap, view: low4+pack32, cost: 0.4}
  - {test: word-gap, view: low1+pack32, cost: 0.12}
  - {test: rare-patterns, view: low4+pack32, cost: 0.23}
  - {test: halfwords, view: low4+pack32, cost: 0.28}
  - {test: halfwords, view: low1+pack32, cost: 0.066}
  - {test: hamming-tuples, view: low4+pack8, cost: 0.37}
