# The entries that quick, standard, full and deep choose from with 'use:'. This is not a battery.
#
# An entry's name is also the label of its results, unless it gives a 'label'.
# Its cost is in seconds for a GiB of 32-bit values. 'benches/schedule.py costs' measures them all again.

# The classical tests.
frequency: {test: frequency}
moments: {test: moments}
chi-square: {test: chi-square, cost: 0.35}
ks: {test: ks, cost: 0.36}
serial dims=2: {test: serial, dims: 2, cost: 0.13}
serial dims=3: {test: serial, dims: 3, cost: 0.33}
serial dims=6: {test: serial, dims: 6, cost: 0.09}
runs kind=mean: {test: runs, kind: mean}
runs kind=up-down: {test: runs, kind: up-down, cost: 0.05}
runs kind=bits: {test: runs, kind: bits, cost: 0.05}
gap: {test: gap, cost: 0.18}
gap kind=digits: {test: gap, kind: digits, cost: 0.84}
poker: {test: poker, cost: 0.2}
poker kind=bits: {test: poker, kind: bits, cost: 0.49}
coupon: {test: coupon, cost: 0.52}
permutation: {test: permutation, cost: 0.19}
maximum: {test: maximum, cost: 0.05}
autocorrelation: {test: autocorrelation, cost: 0.63}
autocorrelation kind=bits: {test: autocorrelation, kind: bits, cost: 0.71}

# Faults of physical sources.
dropouts: {test: dropouts}
drift: {test: drift}
drift segment=2^14: {test: drift, segment: 2^14}
byte-lanes: {test: byte-lanes, cost: 0.6}
bit-correlation: {test: bit-correlation}
bit-correlation across: {test: bit-correlation, lags: 0..1, with: all, cost: 2}
bit-correlation far: {test: bit-correlation, lags: [5..32, 64, 128, 256, 512, 1024], cost: 1.1}
bit-correlation far for deep: {test: bit-correlation, lags: [3..32, 64, 128, 256, 512, 1024], cost: 1.1, label: bit-correlation far}
bit-correlation across far: {test: bit-correlation, lags: 2..4, with: all}
bit-correlation lags=1..2: {test: bit-correlation, lags: 1..2}
phases: {test: phases, cost: 0.16}
phases frame=4096: {test: phases, frame: 4096, cost: 0.23}
spectral: {test: spectral, cost: 0.62}
spectral slow: {test: spectral, size: 2^18, pool: 8, cost: 0.41}
spectral of=bits: {test: spectral, of: bits, cost: 36}
spectral of=bits for deep: {test: spectral, of: bits, size: 2^12, cost: 9.1, label: spectral of=bits}
spectral of=bits slow: {test: spectral, of: bits, pool: 32, cost: 1.6}
spectral of=bits slow for deep: {test: spectral, of: bits, size: 2^16, pool: 32, cost: 1.8, label: spectral of=bits slow}
spectral of=bits mid: {test: spectral, of: bits, size: 2^18, pool: 4, cost: 12}
spectral long: {test: spectral, size: 2^18, cost: 1}

# Plain faults of games, draws and codes.
streaks: {test: streaks, cost: 0.09}
droughts: {test: droughts, cost: 1.7}
step: {test: step, cost: 0.42}
short-repeats: {test: short-repeats, cost: 2}
digits: {test: digits, ranges: decimal}

# Solvers for the rule behind a stream.
linear-complexity bits=ends: {test: linear-complexity, bits: ends}
linear-complexity bits=all: {test: linear-complexity, length: 2^13}
linear-complexity bits=all for deep: {test: linear-complexity, length: 2^12, label: linear-complexity bits=all}
# The low halves of 64-bit words that were read as 32-bit ones.
linear-complexity every 2nd: {test: linear-complexity, bits: ends, length: 2^12, longest: 2^12, view: every2}
linear-complexity bits=drawn: {test: linear-complexity, bits: drawn}
linear-complexity long: {test: linear-complexity, length: 2^19, longest: 2^19, view: bit0}
lattice dims=3: {test: lattice, dims: 3}
lattice dims=12: {test: lattice, dims: 12}
lattice dims=8 view=high16: {test: lattice, dims: 8, view: high16}
lattice dims=8 view=low16: {test: lattice, dims: 8, view: low16}
coarse-lattice: {test: coarse-lattice}
differences: {test: differences}
far-differences: {test: far-differences}
recurrence: {test: recurrence}
recurrence form=rotated: {test: recurrence, form: rotated, lag: 512}
recurrence form=counter: {test: recurrence, form: counter, lag: 2048}
parity: {test: parity}
parity view=low8: {test: parity, view: low8}
multiplier: {test: multiplier}
modular: {test: modular}
long-sum: {test: long-sum}
noisy-sum: {test: noisy-sum}
noisy-sum view=low8: {test: noisy-sum, view: low8}
noisy-xor: {test: noisy-xor}
far-chain: {test: far-chain}

# Functions of a counter.
differential: {test: differential}
differential for standard: {test: differential, stretch: 2^23, label: differential}

# Small states and weak mixing.
repeats: {test: repeats}
bit-cycle: {test: bit-cycle}
twins 2 x low 12: {test: twins, bits: 12, words: 2, cells: 2^16}
twins: {test: twins}
twins 2 x low 16: {test: twins, bits: 16, words: 2}
twins 2 x high 16: {test: twins, bits: 16, words: 2, end: high}
twins 4 x low 8: {test: twins, bits: 8, words: 4}
twins low 16 in step: {test: twins, bits: 16, place: 16}
# In a wider value, the other twins see the halves in turn, and so fewer values at once.
twins of low halves: {test: twins, view: low32, from-bits: 33}
twins 2 x low 16 of low halves: {test: twins, bits: 16, words: 2, view: low32, from-bits: 33}
collision: {test: collision, cost: 3.6}
collision dims=2 bits=20: {test: collision, dims: 2, bits: 20, cost: 1.9}
far-collision: {test: far-collision, cost: 0.46}
far-collision 2 x low 20: {test: far-collision, dims: 2, bits: 20, view: low20, cost: 0.38}
far-collision whole values: {test: far-collision, bits: 64, cost: 0.24}
birthday dims=1: {test: birthday, dims: 1, cost: 2.5}
birthday dims=2: {test: birthday, dims: 2, cost: 3.7}
birthday dims=2 for deep: {test: birthday, dims: 2, points: 2^23, cost: 4.8, label: birthday dims=2}
birthday 3 x low 21: {test: birthday, dims: 3, bits: 21, view: low21, cost: 3.5}
birthday 3 x low 21 for deep: {test: birthday, dims: 3, bits: 21, view: low21, points: 2^22, cost: 3.8, label: birthday 3 x low 21}
birthday 8 x high 8: {test: birthday, dims: 8, bits: 8, cost: 1.6}
birthday 8 x low 4: {test: birthday, dims: 8, bits: 4, view: low4, cost: 0.78}
birthday every 256th: {test: birthday, dims: 8, bits: 4, view: every256+low4}
birthday every 4096th: {test: birthday, dims: 8, bits: 4, view: every4096+low4}
rank: {test: rank, cost: 3.2}
rank size=1024: {test: rank, size: 1024, cost: 6.7}
rank size=4096: {test: rank, size: 4096}
rank size=2048: {test: rank, size: 2048, cost: 15}
halfwords: {test: halfwords, cost: 1.1}
halfwords view=low4+pack32: {test: halfwords, view: low4+pack32, cost: 0.28}
halfwords view=low1+pack32: {test: halfwords, view: low1+pack32, cost: 0.066}
word-gap: {test: word-gap, cost: 1.6}
word-gap view=low4+pack32: {test: word-gap, view: low4+pack32, cost: 0.4}
word-gap view=low1+pack32: {test: word-gap, view: low1+pack32, cost: 0.12}
rare-patterns: {test: rare-patterns, cost: 0.051}
rare-patterns view=low4+pack32: {test: rare-patterns, view: low4+pack32, cost: 0.23}
overlapping: {test: overlapping, cost: 0.29}
overlapping view=bit0: {test: overlapping, bits: 1, view: bit0, cost: 0.64}
overlapping view=low4: {test: overlapping, view: low4, cost: 0.56}
residues: {test: residues, cost: 0.49}
residues modulus=5: {test: residues, modulus: 5, cost: 0.48}
hamming-weight: {test: hamming-weight, cost: 0.21}
hamming-weight block=16: {test: hamming-weight, block: 16, cost: 0.16}
hamming-tuples view=pack8: {test: hamming-tuples, view: pack8, cost: 1.9}
hamming-tuples: {test: hamming-tuples, cost: 0.31}
hamming-tuples view=low4+pack8: {test: hamming-tuples, view: low4+pack8, cost: 0.37}
hamming-dependence of=pairs: {test: hamming-dependence, of: pairs, cost: 0.33}
hamming-dependence of=triples: {test: hamming-dependence, of: triples, reach: 24, cost: 3}
hamming-dependence blocks: {test: hamming-dependence, of: triples, block: 8, cost: 0.43}
hamming-xor: {test: hamming-xor}
hamming-xor far: {test: hamming-xor, lags: [3, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096, 8192, 2^14, 2^15, 2^16], cost: 0.46}
hamming-xor far for deep: {test: hamming-xor, lags: [2, 3, 4, 8, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096, 8192, 2^14, 2^15, 2^16], cost: 0.44, label: hamming-xor far}
hamming-xor on 64 bits: {test: hamming-xor, lags: 1..2, view: pack64, cost: 0.15}
hamming-xor lags=1: {test: hamming-xor, lags: 1}

# Applications.
queue: {test: queue}
integral: {test: integral}
aco: {test: aco}
ising: {test: ising, updates: 2^19}
random-walk: {test: random-walk}
