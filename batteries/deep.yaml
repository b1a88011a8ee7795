version: 1
name: deep
about: Tests at every doubling, until a failure, a limit or the end of the input.
values: all
checkpoints: true

tests:
  # Cheap enough to see every value.
  - frequency
  - moments
  - dropouts
  - {test: drift, segment: 2^14}
  - {test: bit-correlation, lags: 1..2}
  - repeats
  - {test: hamming-xor, lags: 1}

  # These solve for the rule behind the stream, at its beginning and again at the end of each doubling.
  - {test: lattice, dims: 3, again: 512}
  - {test: lattice, dims: 12, again: 1024}
  - {test: lattice, dims: 8, view: high16, again: 1024}
  - {test: lattice, dims: 8, view: low16, again: 1024}
  - {test: differences, again: 8192}
  - {test: recurrence, again: 4096}
  - {test: recurrence, form: rotated, lag: 512, again: 512, label: recurrence form=rotated}
  - {test: recurrence, form: counter, lag: 2048, again: 1024, label: recurrence form=counter}
  - {test: linear-complexity, bits: ends, again: 2^16}
  - {test: linear-complexity, length: 2^12, again: 2048, label: linear-complexity bits=all}
  # The low halves of 64-bit words that were read as 32-bit ones.
  - {test: linear-complexity, bits: ends, length: 2^12, longest: 2^12, view: every2, label: linear-complexity every 2nd}

  # Strong on little data: all of a short stream, then a share.
  - {test: chi-square, budget: 2^18, share: 1/16}
  - {test: serial, dims: 2, budget: 2^18, share: 1/32}
  - {test: serial, dims: 3, budget: 2^18, share: 1/32}
  - {test: byte-lanes, budget: 2^18, share: 1/16}
  - {test: collision, budget: 2^20, share: 1/256}
  - {test: birthday, dims: 1, budget: 2^15, share: 1/512}
  - {test: birthday, dims: 2, budget: 2^18, share: 1/128, points: 2^23, label: birthday dims=2}
  - {test: residues, budget: 2^20, share: 1/16}
  - {test: overlapping, view: low4, budget: 2^18, share: 1/32}
  - {test: hamming-weight, budget: 2^18, share: 1/16}
  - {test: hamming-dependence, of: pairs, budget: 2^18, share: 1/16}
  - {test: hamming-dependence, of: triples, reach: 24, label: hamming-dependence of=triples, budget: 2^20, share: 1/256}
  - {test: hamming-xor, lags: [2, 3, 4, 8, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096, 8192, 2^14, 2^15, 2^16], label: hamming-xor far, budget: 2^18, share: 1/64}
  - {test: bit-correlation, lags: 0..1, with: all, label: bit-correlation across, budget: 2^18, share: 1/32}
  - {test: bit-correlation, lags: [3..32, 64, 128, 256, 512, 1024], label: bit-correlation far, budget: 2^18, share: 1/32}
  - {test: spectral, budget: 2^16}

  # The rest join as the stream grows.
  - {test: ks, start: 2^20, share: 1/64}
  - {test: runs, kind: mean, start: 2^20, share: 1/32}
  - {test: runs, kind: up-down, start: 2^20, share: 1/64}
  - {test: gap, start: 2^20, share: 1/128}
  - {test: poker, start: 2^20, share: 1/128}
  - {test: permutation, start: 2^20, share: 1/128}
  - {test: coupon, start: 2^20, share: 1/256}
  - {test: maximum, start: 2^20, share: 1/64}
  - {test: serial, dims: 6, start: 2^20, share: 1/64}
  - {test: overlapping, start: 2^20, share: 1/32}
  - {test: overlapping, bits: 1, view: bit0, label: overlapping view=bit0, start: 2^20, share: 1/64}
  - {test: word-gap, start: 2^20, share: 1/64}
  - {test: hamming-tuples, start: 2^20, share: 1/32}
  - {test: hamming-dependence, of: triples, block: 8, label: hamming-dependence blocks, start: 2^20, share: 1/32}
  - {test: birthday, dims: 8, bits: 4, view: low4, label: birthday 8 x low 4, start: 2^20, share: 1/128}
  - {test: birthday, dims: 8, bits: 4, view: every4096+low4, label: birthday every 4096th, start: 2^20}
  - {test: birthday, dims: 3, bits: 21, view: low21, points: 2^22, label: birthday 3 x low 21, start: 2^22, share: 1/128}
  - {test: birthday, dims: 8, bits: 8, label: birthday 8 x high 8, start: 2^22, share: 1/64}
  - {test: collision, dims: 2, bits: 20, start: 2^22, share: 1/256}
  - {test: collision, bits: 64, label: collision whole values, start: 2^24, share: 1/256}
  - {test: rank, start: 2^22, share: 1/1024}
  - {test: rank, size: 2048, start: 2^26, share: 1/2048}
  - {test: residues, modulus: 5, start: 2^24, share: 1/64}
  - {test: phases, start: 2^23, budget: 2^23, share: 1/8}
  - {test: phases, frame: 4096, start: 2^24, budget: 2^24, share: 1/16}
  - {test: spectral, size: 2^18, label: spectral long, start: 2^24, budget: 2^20, share: 1/32}
  - {test: spectral, size: 2^18, pool: 8, label: spectral slow, start: 2^20, budget: 2^25, share: 1/16}
  - {test: spectral, of: bits, size: 2^16, pool: 32, label: spectral of=bits slow, start: 2^26, budget: 2^25, share: 1/64}
  - {test: spectral, of: bits, size: 2^18, pool: 4, label: spectral of=bits mid, start: 2^28, budget: 2^24, share: 1/256}
  - {test: spectral, of: bits, size: 2^18, label: spectral of=bits, start: 1.5e9, budget: 2^24, share: 1/1024}
