version: 1
name: standard
about: The default. Every family of statistical test, on 2^25 values.
values: 2^25
include: quick

tests:
  - {test: serial, dims: 6, budget: 2^22, share: 1/8}
  - {test: gap, kind: digits, budget: 2^21, share: 1/32}
  - {test: poker, kind: bits, budget: 2^21, share: 1/32}
  - {test: coupon, budget: 2^21, share: 1/32}
  - {test: autocorrelation, kind: bits, budget: 2^21, share: 1/32}

  - phases
  - {test: phases, frame: 4096}
  - {test: spectral, size: 2^18, pool: 8, label: spectral slow}
  - {test: spectral, of: bits, budget: 2^20, share: 1/256}
  - {test: spectral, of: bits, pool: 32, label: spectral of=bits slow, budget: 2^23, share: 1/8}
  - {test: bit-correlation, lags: [5..32, 64, 128, 256, 512, 1024], label: bit-correlation far, budget: 2^22, share: 1/8}

  - {test: rank, size: 1024, budget: 2^18, share: 1/512}
  - {test: birthday, dims: 3, bits: 21, view: low21, label: birthday 3 x low 21, budget: 2^22, share: 1/8}
  - {test: birthday, dims: 8, bits: 8, label: birthday 8 x high 8, budget: 2^23, share: 1/8}
  - {test: birthday, dims: 8, bits: 4, view: low4, label: birthday 8 x low 4, budget: 2^22, share: 1/16}
  - {test: birthday, dims: 8, bits: 4, view: every256+low4, label: birthday every 256th}
  - {test: collision, dims: 2, bits: 20, budget: 2^22, share: 1/16}
  - {test: overlapping, view: low4, budget: 2^22, share: 1/8}
  - {test: overlapping, bits: 1, view: bit0, label: overlapping view=bit0, budget: 2^22, share: 1/8}
  - {test: hamming-tuples, budget: 2^22, share: 1/8}
  - {test: hamming-dependence, of: triples, block: 8, label: hamming-dependence blocks, budget: 2^23, share: 1/8}
  - {test: hamming-xor, lags: [3, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096, 8192, 2^14, 2^15, 2^16], label: hamming-xor far, budget: 2^22, share: 1/8}
