version: 1
name: deep
about: Tests at every doubling, until a failure, a limit or the end of the input.
values: all
checkpoints: true
pace: 0.006

# catalogue.yaml defines each entry. What a test alone catches (benches/schedule.py) sets its weight.
tests:
  # Cheap enough to see every value.
  - use: frequency
  - use: moments
  - use: dropouts
  - use: drift segment=2^14
  - use: bit-correlation lags=1..2
  - use: repeats
  - use: hamming-xor lags=1
  - use: bit-cycle
  - use: far-differences
  - use: far-chain

  # These solve for the rule behind the stream, at its beginning and again at the end of each doubling.
  - {use: lattice dims=3, again: 512}
  - {use: lattice dims=12, again: 1024}
  - {use: lattice dims=8 view=high16, again: 1024}
  - {use: lattice dims=8 view=low16, again: 1024}
  - use: coarse-lattice
  - {use: differences, again: 8192}
  - {use: recurrence, again: 4096}
  - {use: recurrence form=rotated, again: 512}
  - {use: recurrence form=counter, again: 1024}
  - {use: linear-complexity bits=ends, again: 2^16}
  - {use: linear-complexity bits=all for deep, again: 2048}
  - use: linear-complexity every 2nd
  - use: linear-complexity bits=drawn
  - {use: linear-complexity long, start: 2^25}
  - {use: parity, again: 1024}
  - use: parity view=low8
  - {use: multiplier, again: 1024}
  - use: modular
  - {use: long-sum, again: 512}
  - use: noisy-sum
  - use: noisy-sum view=low8
  - use: noisy-xor

  # Small states and weak mixing.
  - use: differential
  - {use: twins 2 x low 12, start: 2^14, budget: 2^20}
  - {use: twins, start: 2^20}
  - {use: twins 2 x low 16, start: 2^20}
  - {use: twins 2 x high 16, start: 2^20}
  - {use: twins 4 x low 8, start: 2^20}
  - {use: twins low 16 in step, start: 2^20}
  - {use: twins of low halves, start: 2^19}
  - {use: twins 2 x low 16 of low halves, start: 2^19}

  - {use: halfwords, budget: 2^27, weight: 2}
  - {use: collision, budget: 2^20, cost: none}
  - {use: far-collision, start: 2^20, weight: 3}
  - {use: far-collision 2 x low 20, start: 2^20, weight: 3}
  - {use: far-collision whole values, start: 2^20, weight: 3}
  - {use: word-gap, weight: 4}
  - use: word-gap view=low4+pack32
  - use: word-gap view=low1+pack32
  - use: rare-patterns
  - use: rare-patterns view=low4+pack32
  - use: halfwords view=low4+pack32
  - use: halfwords view=low1+pack32
  - use: overlapping
  - {use: overlapping view=low4, weight: 4}
  - {use: overlapping view=bit0, weight: 4}
  - {use: residues, weight: 2}
  - {use: residues modulus=5, start: 2^16}
  - use: hamming-weight
  - use: hamming-tuples
  - {use: hamming-tuples view=pack8, weight: 2}
  - use: hamming-tuples view=low4+pack8
  - use: hamming-dependence of=pairs
  - use: hamming-dependence of=triples
  - use: hamming-dependence blocks
  - use: hamming-xor far for deep
  - use: hamming-xor on 64 bits

  # Lattices that no solver finds.
  - use: birthday dims=1
  - {use: birthday dims=2 for deep, budget: 2^18, weight: 2}
  - use: birthday 8 x low 4
  - use: birthday every 4096th
  - use: birthday 3 x low 21 for deep
  - use: birthday 8 x high 8
  - use: rank
  - {use: rank size=2048, start: 2^20}

  # Faint faults of physical sources.
  - use: chi-square
  - use: serial dims=2
  - use: serial dims=3
  - {use: byte-lanes, weight: 6}
  - {use: bit-correlation across, weight: 5}
  - {use: bit-correlation far for deep, weight: 3}
  - {use: phases, start: 2^20, weight: 2}
  - {use: phases frame=4096, start: 2^20}
  - {use: spectral, weight: 2}
  - {use: spectral long, start: 2^20, weight: 3}
  - {use: spectral slow, start: 2^21, weight: 4}
  - {use: spectral of=bits for deep, start: 2^18, weight: 5}
  - {use: spectral of=bits mid, start: 2^22, weight: 12}
  - {use: spectral of=bits slow for deep, start: 2^22}

  # Plain faults of games, draws and codes.
  - {use: streaks, budget: 2^20}
  - {use: droughts, weight: 0.5}
  - {use: step, weight: 0.5}
  - {use: short-repeats, weight: 0.5}
  - {use: digits, budget: 2^16, share: 1/4096}

  # The classical tests, for flaws of shape that no test of bits is aimed at.
  - {use: ks, start: 2^16, weight: 0.5}
  - {use: runs kind=up-down, start: 2^16, weight: 0.5}
  - {use: gap, start: 2^16, weight: 0.5}
  - {use: permutation, start: 2^16, weight: 0.5}
  - {use: maximum, start: 2^16, weight: 0.5}
  - {use: serial dims=6, start: 2^16, weight: 0.5}
