version: 1
name: deep
about: Tests at every doubling, until a failure, a limit or the end of the input.
values: all
checkpoints: true
pace: 0.006

# benches/schedule.py measures each cost, and what each test alone catches, which sets its weight.
tests:
  # Cheap enough to see every value.
  - frequency
  - moments
  - dropouts
  - {test: drift, segment: 2^14}
  - {test: bit-correlation, lags: 1..2}
  - repeats
  - {test: hamming-xor, lags: 1}
  - bit-cycle
  - far-differences
  - far-chain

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
  - {test: linear-complexity, length: 2^19, longest: 2^19, view: bit0, start: 2^25, label: linear-complexity long}
  - {test: parity, again: 1024}
  - {test: parity, view: low8}
  - {test: multiplier, again: 1024}
  - {test: long-sum, again: 512}
  - noisy-sum
  - {test: noisy-sum, view: low8}
  - noisy-xor

  # Small states and weak mixing.
  - {test: twins, bits: 12, words: 2, cells: 2^16, start: 2^14, budget: 2^20, label: twins 2 x low 12}
  - {test: twins, start: 2^20}
  - {test: twins, bits: 16, words: 2, start: 2^20, label: twins 2 x low 16}
  - {test: twins, bits: 16, words: 2, end: high, start: 2^20, label: twins 2 x high 16}
  - {test: twins, bits: 8, words: 4, start: 2^20, label: twins 4 x low 8}
  - {test: twins, bits: 16, place: 16, start: 2^20, label: twins low 16 in step}
  # In a wider value, the tests above see the halves in turn, and so fewer values at once.
  - {test: twins, view: low32, from-bits: 33, start: 2^19, label: twins of low halves}
  - {test: twins, bits: 16, words: 2, view: low32, from-bits: 33, start: 2^19, label: twins 2 x low 16 of low halves}

  - {test: halfwords, budget: 2^27, cost: 1.1, weight: 2}
  - {test: collision, budget: 2^20}
  - {test: far-collision, start: 2^20, cost: 0.46, weight: 3}
  - {test: far-collision, dims: 2, bits: 20, view: low20, start: 2^20, cost: 0.38, weight: 3, label: far-collision 2 x low 20}
  - {test: far-collision, bits: 64, start: 2^20, cost: 0.24, weight: 3, label: far-collision whole values}
  - {test: word-gap, cost: 1.6, weight: 4}
  - {test: word-gap, view: low4+pack32, cost: 0.4}
  - {test: word-gap, view: low1+pack32, cost: 0.12}
  - {test: rare-patterns, cost: 0.051}
  - {test: rare-patterns, view: low4+pack32, cost: 0.23}
  - {test: halfwords, view: low4+pack32, cost: 0.28}
  - {test: halfwords, view: low1+pack32, cost: 0.066}
  - {test: overlapping, cost: 0.29}
  - {test: overlapping, view: low4, cost: 0.56, weight: 4}
  - {test: overlapping, bits: 1, view: bit0, cost: 0.64, weight: 4, label: overlapping view=bit0}
  - {test: residues, cost: 0.49, weight: 2}
  - {test: residues, modulus: 5, start: 2^16, cost: 0.48}
  - {test: hamming-weight, cost: 0.21}
  - {test: hamming-tuples, cost: 0.31}
  - {test: hamming-tuples, view: pack8, cost: 1.9, weight: 2}
  - {test: hamming-tuples, view: low4+pack8, cost: 0.37}
  - {test: hamming-dependence, of: pairs, cost: 0.33}
  - {test: hamming-dependence, of: triples, reach: 24, cost: 3, label: hamming-dependence of=triples}
  - {test: hamming-dependence, of: triples, block: 8, cost: 0.43, label: hamming-dependence blocks}
  - {test: hamming-xor, lags: [2, 3, 4, 8, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096, 8192, 2^14, 2^15, 2^16], cost: 0.44, label: hamming-xor far}
  - {test: hamming-xor, lags: 1..2, view: pack64, cost: 0.15, label: hamming-xor on 64 bits}

  # Lattices that no solver finds.
  - {test: birthday, dims: 1, cost: 2.5}
  - {test: birthday, dims: 2, points: 2^23, budget: 2^18, cost: 4.8, weight: 2, label: birthday dims=2}
  - {test: birthday, dims: 8, bits: 4, view: low4, cost: 0.78, label: birthday 8 x low 4}
  - {test: birthday, dims: 8, bits: 4, view: every4096+low4, label: birthday every 4096th}
  - {test: birthday, dims: 3, bits: 21, view: low21, points: 2^22, cost: 3.8, label: birthday 3 x low 21}
  - {test: birthday, dims: 8, bits: 8, cost: 1.6, label: birthday 8 x high 8}
  - {test: rank, cost: 3.2}
  - {test: rank, size: 2048, start: 2^20, cost: 15}

  # Faint faults of physical sources.
  - {test: chi-square, cost: 0.35}
  - {test: serial, dims: 2, cost: 0.13}
  - {test: serial, dims: 3, cost: 0.33}
  - {test: byte-lanes, cost: 0.6, weight: 6}
  - {test: bit-correlation, lags: 0..1, with: all, cost: 2, weight: 5, label: bit-correlation across}
  - {test: bit-correlation, lags: [3..32, 64, 128, 256, 512, 1024], cost: 1.1, weight: 3, label: bit-correlation far}
  - {test: phases, start: 2^20, cost: 0.16, weight: 2}
  - {test: phases, frame: 4096, start: 2^20, cost: 0.23}
  - {test: spectral, cost: 0.62, weight: 2}
  - {test: spectral, size: 2^18, start: 2^20, cost: 1, weight: 3, label: spectral long}
  - {test: spectral, size: 2^18, pool: 8, start: 2^21, cost: 0.41, weight: 4, label: spectral slow}
  - {test: spectral, of: bits, size: 2^12, start: 2^18, cost: 9.1, weight: 5, label: spectral of=bits}
  - {test: spectral, of: bits, size: 2^18, pool: 4, start: 2^22, cost: 12, weight: 12, label: spectral of=bits mid}
  - {test: spectral, of: bits, size: 2^16, pool: 32, start: 2^22, cost: 1.8, label: spectral of=bits slow}

  # The classical tests, for flaws of shape that no test of bits is aimed at.
  - {test: ks, start: 2^16, cost: 0.36, weight: 0.5}
  - {test: runs, kind: up-down, start: 2^16, cost: 0.05, weight: 0.5}
  - {test: gap, start: 2^16, cost: 0.18, weight: 0.5}
  - {test: permutation, start: 2^16, cost: 0.19, weight: 0.5}
  - {test: maximum, start: 2^16, cost: 0.05, weight: 0.5}
  - {test: serial, dims: 6, start: 2^16, cost: 0.09, weight: 0.5}
