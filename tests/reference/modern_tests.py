#!/usr/bin/env python3
"""Prints the expected values in src/checks/{hardware,structure}/proofs.rs.

Each statistic is computed here from its definition, with NumPy and SciPy, on the first 2^16 outputs of MT19937
seeded with 5489.
"""
from fractions import Fraction

import mpmath
import numpy as np
from scipy import stats

N = 1 << 16
x = np.random.RandomState(5489).randint(0, 2**32, N, dtype=np.uint32).astype(np.int64)
bits = (x[:, None] >> np.arange(32)) & 1
weights = bits.sum(axis=1)


def show(label, statistic, p):
    print(f"{label}: {statistic:.10g}, {p:.10g}")


def best_of(p, count):
    return -np.expm1(count * np.log1p(-p))


def coin(hits, trials):
    return (2 * hits - trials) / trials**0.5, stats.binomtest(int(hits), int(trials)).pvalue


def most_lopsided(label, counts):
    z, p = max((coin(*count) for count in counts), key=lambda found: abs(found[0]))
    show(label, z, best_of(p, len(counts)))


def two_sided(z):
    return 2 * stats.norm.sf(abs(z))


def poisson(count, mean):
    return min(1, 2 * min(stats.poisson.cdf(count, mean), stats.poisson.sf(count - 1, mean)))


def merged_fit(observed, expected, least):
    cells, open_cell = [], np.zeros(2)
    for cell in zip(observed, expected):
        open_cell = open_cell + cell
        if open_cell[1] >= least:
            cells, open_cell = cells + [open_cell], np.zeros(2)
    cells[-1] = cells[-1] + open_cell
    return stats.chisquare(*np.array(cells).T)


def tuple_counts(symbols, alphabet, longest, length):
    windows = np.lib.stride_tricks.sliding_window_view(symbols, longest)[:, -length:]
    return np.bincount(windows @ alphabet ** np.arange(length)[::-1], minlength=alphabet**length)


def markov_fit(label, counts, chances):
    table = counts.reshape(-1, len(chances))
    expected = table.sum(axis=1)[:, None] * np.array(chances)
    statistic = ((table - expected) ** 2 / expected).sum()
    show(label, statistic, stats.chi2.sf(statistic, table.size - len(table)))


def hardware():
    z = coin(bits.sum(), bits.size)[0]
    show("frequency overall", z, two_sided(z))
    statistic = ((2 * weights.reshape(-1, 32).sum(axis=1) - 1024) ** 2).sum() / 1024
    show("frequency blocks", statistic, stats.chi2.sf(statistic, N // 32))
    most_lopsided("frequency positions", [(ones, N) for ones in bits.sum(axis=0)])

    fits = [stats.chisquare(np.bincount(x >> shift & 255)) for shift in (0, 8, 16, 24)]
    worst = min(fits, key=lambda fit: min(fit.pvalue, 1 - fit.pvalue))
    show("byte-lanes fit", worst.statistic, best_of(2 * min(worst.pvalue, 1 - worst.pvalue), 4))
    oddest = [max(np.bincount(x >> shift & 255), key=lambda count: abs(count - N // 256)) for shift in (0, 8, 16, 24)]
    tail, count = min((2 * min(stats.binom.cdf(k, N, 1 / 256), stats.binom.sf(k - 1, N, 1 / 256)), k) for k in oddest)
    show("byte-lanes count", count, best_of(min(256 * tail, 1), 4))

    most_lopsided("bit-correlation", [(equal, N - lag) for lag in (1, 2, 3, 4) for equal in (bits[lag:] == bits[:-lag]).sum(axis=0)])

    spectra = np.abs(np.fft.rfft(((x + 0.5) / 2**32 - 0.5).reshape(-1, 4096) * 12**0.5)) ** 2 / 4096
    power = spectra.sum(axis=0)
    show("spectral peak", power[1:-1].max() / 16, best_of(stats.gamma.sf(power[1:-1].max(), 16), 2048))
    low = [range(1, 8)] + [range(1 << k, 2 << k) for k in range(3, 11)]
    bands = low + [range(2049 - band.stop, 2049 - band.start) for band in low]
    shares = [(power[band].sum() / power[1:-1].sum(), len(band)) for band in bands]
    tails = [(stats.beta.cdf(share, 16 * n, 16 * (2047 - n)), share * 2047 / n) for share, n in shares]
    below, level = min(tails, key=lambda tail: min(tail[0], 1 - tail[0]))
    show("spectral tilt", level, best_of(2 * min(below, 1 - below), len(bands)))
    points = ((x + 0.5) / 2**32 - 0.5).reshape(-1, 4096) * 12**0.5
    z = max(((points * np.roll(points, lag, axis=1)).sum() / N**0.5 for lag in range(1, 2048)), key=abs)
    show("spectral echo", z, best_of(two_sided(z), 2047))

    candidates = []
    for period in (2, 3, 4, 6, 12):
        ones = bits[: N // 12 * 12].reshape(-1, period, 32).sum(axis=0)
        trials = N // 12 * 12 // period
        z = (2 * ones - trials) / trials**0.5
        uneven = z.var(axis=0).argmax()
        candidates.append((stats.chi2.sf(z.var(axis=0).max() * period, period - 1) * 32, max(z[:, uneven], key=abs)))
        z, p = coin(ones.ravel()[np.abs(z).argmax()], trials)
        candidates.append((p * 32 * period, z))
    show("phases", min(candidates)[1], best_of(min(candidates)[0], 10))

    wanders, bursts = [], []
    for length in (4096, 8192, 16384, 32768):
        change = np.diff(bits.reshape(-1, 2, length, 32).sum(axis=2), axis=1)[:, 0] / (length / 2) ** 0.5
        change = np.column_stack([change, change.sum(axis=1) / 32**0.5])
        total, largest = (change**2).sum(axis=0).max(), np.abs(change).max()
        wanders.append((stats.chi2.sf(total, len(change)) * 33, total))
        bursts.append((two_sided(largest) * change.size, largest))
    for label, found in (("drift wander", wanders), ("drift burst", bursts)):
        show(label, min(found)[1], best_of(min(min(found)[0], 1), 4))

    low = x & 255
    blanks = [((low == value).sum(), N) for value in (0, 255)]
    doubles = [((low[lag:] == low[:-lag]).sum(), N - lag) for lag in (1, 2)]
    for label, counts in (("dropouts blank", blanks), ("dropouts doubled", doubles)):
        p, count = min((2 * min(stats.binom.cdf(k, n, 1 / 256), stats.binom.sf(k - 1, n, 1 / 256)), k) for k, n in counts)
        show(f"{label}, low 8 bits", count, best_of(p, len(counts)))


def berlekamp_massey(sequence):
    current, previous, length, last, window = 1, 1, 0, -1, 0
    for n, bit in enumerate(sequence):
        window = window << 1 | int(bit)
        if (current & window).bit_count() & 1:
            current, before = current ^ previous << (n - last), current
            if 2 * length <= n:
                length, last, previous = n + 1 - length, n, before
    return length


def gf2_rank(rows):
    basis = []
    for row in rows:
        for vector in basis:
            row = min(row, row ^ vector)
        basis += [row] if row else []
    return len(basis)


def structure():
    chance = [Fraction(2 ** min(2 * l - 1, 2002 - 2 * l) if l else 1, 2**1001) for l in range(1002)]
    lengths = [berlekamp_massey(bits[:1001, position]) for position in range(32)]
    p, length = min((2 * min(sum(chance[: l + 1]), sum(chance[l:])), l) for l in lengths)
    show("linear-complexity, 1001 values", length, best_of(float(p), 32))

    rows = [int(a) << 32 | int(b) for a, b in x.reshape(-1, 2)]
    total = sum(64 - gf2_rank(rows[start : start + 64]) for start in range(0, len(rows), 64))
    # Row by row: a new row lies in the span of r others with chance 2^(r-64).
    by_rank = np.eye(65)[0]
    for _ in range(64):
        stays = by_rank * 2.0 ** (np.arange(65) - 64)
        by_rank = stays + np.roll(by_rank - stays, 1)
    one, null = by_rank[::-1][:9], np.ones(1)
    for _ in range(512):
        null = np.convolve(null, one)
    null = stats.rv_discrete(values=(np.arange(len(null)), null / null.sum()))
    show("rank", (total - null.mean()) / null.std(), 2 * min(null.cdf(total), null.sf(total - 1)))

    difference = x[:286]
    for _ in range(30):
        difference = np.diff(difference) % 2**32
    small = np.isin(difference >> 30, (0, 3)).sum()
    show("differences, stride 1", small, coin(small, 256)[1])

    cells = mpmath.mpf(2) ** 24
    count, mean = N - len(np.unique(x >> 8)), N - cells * (1 - (1 - 1 / cells) ** N)
    show("collision", count, poisson(count, float(mean)))

    count = 0
    for days in np.sort(x.reshape(-1, 4096)):
        count += 4096 - len(np.unique(np.diff(days, append=days[0] + 2**32)))
    # Treating the gaps as independent, which is within 0.1% of the exact mean.
    mean = 16 * mpmath.quad(lambda t: 4096 * mpmath.exp(-t) - 2**20 * (1 - mpmath.exp(-mpmath.exp(-t) / 256)), [0, 5, 20])
    show("birthday", count, poisson(count, float(mean)))

    counts = tuple_counts(x >> 28, 16, 4, 3)
    markov_fit("overlapping fit", counts, [1 / 16] * 16)
    parity = np.bitwise_count(np.arange(4096)[:, None] & np.arange(4096)) & 1
    most_lopsided("overlapping pattern", [(counts[parity[mask] == 0].sum(), N - 3) for mask in range(4096) if mask & 15])

    counts = tuple_counts(x % 3, 3, 10, 7)
    markov_fit("residues fit", counts, [1 / 3] * 3)
    power = (np.abs(np.fft.fftn(counts.reshape((3,) * 7))[..., 1]) ** 2).max() / counts.sum()
    show("residues pattern", power, best_of(np.exp(-power), 3**6))

    light = stats.binom.cdf(14, 32, 0.5)
    markov_fit("hamming-tuples", tuple_counts((weights >= 15) * 1 + (weights > 17), 3, 10, 7), [light, 1 - 2 * light, light])

    show("hamming-weight", *merged_fit(np.bincount(weights, minlength=33), N * stats.binom.pmf(range(33), 32, 0.5), 10))

    excess = (2 * weights - 32) / 32**0.5
    past = [excess[8 - lag : N - lag] for lag in range(9)]
    products = [past[0] * past[a] for a in range(1, 9)], [past[0] * past[a] * past[b] for a in range(1, 9) for b in range(a + 1, 9)]
    for label, terms in zip(("pairs", "triples"), products):
        z = max((term.sum() / (N - 8) ** 0.5 for term in terms), key=abs)
        show(f"hamming-dependence {label}", z, best_of(two_sided(z), len(terms)))

    scores = []
    for lag in (1, 2, 4, 8):
        excess = 2 * (bits[lag:] != bits[:-lag]).sum(axis=1) - 32
        scores += [excess.sum() / (32 * len(excess)) ** 0.5, (excess**2 - 32).sum() / (2 * 32 * 31 * len(excess)) ** 0.5]
    z = max(scores, key=abs)
    show("hamming-xor", z, best_of(two_sided(z), 8))

    words, last_seen, gaps = np.column_stack([x >> 16, x & 65535]).ravel(), {}, []
    for position, word in enumerate(words):
        gaps.append(position - last_seen.get(word, -(2**20)))
        last_seen[word] = position
    edges = sorted({-(-(16 + step << octave) // 16) for octave in range(20) for step in range(16)} | {2**20})
    gap = np.arange(1, 2**20)
    expected = np.add.reduceat(np.maximum(len(words) - gap, 0) * stats.geom.pmf(gap, 2**-16), np.array(edges[:-1]) - 1)
    observed = np.histogram(gaps, edges + [2**40])[0]
    show("word-gap", *merged_fit(observed, np.append(expected, len(words) - expected.sum()), 20))


def small_states():
    # 16 shared bits: the table has 2^11 cells, and the keys that are kept halve at each doubling from 2^12 windows.
    spread, cells, differences = 0x9E3779B1, {}, []
    for window in range(N - 6):
        n = window + 4
        key = int(x[n - 1] & 255) << 8 | int(x[n] & 255)
        if key * spread % 2**16 >> 16 - min(max(window >> 11, 1).bit_length() - 1, 5) == 0:
            around = np.append(bits[window : window + 7].ravel(), n & 1)
            earlier_key, earlier = cells.get(key * spread % 2**11, (None, None))
            if earlier_key == key:
                differences.append(around ^ earlier)
            cells[key * spread % 2**11] = key, around
    signs = np.delete(1 - 2 * np.array(differences), [*range(96, 104), *range(128, 136)], axis=1).astype(float)
    count = signs.shape[1]
    sums = np.append(signs.sum(axis=0), (signs.T @ signs)[np.triu_indices(count, 1)])
    z, p = coin((len(signs) + max(sums, key=abs)) / 2, len(signs))
    show("twins pairs", z, best_of(p, len(sums)))
    first = signs[: 1 << len(signs).bit_length() - 1]
    sums = np.concatenate([((first[:, :k].T * first[:, k]) @ first[:, :k])[np.triu_indices(k, 1)] for k in range(2, count)])
    z, p = coin((len(first) + max(sums, key=abs)) / 2, len(first))
    show("twins triples", z, best_of(p, len(sums)))

    # 22-bit points in 2^14 cells, whose tags have 8 bits.
    cells, collisions, expected, zeros = {}, 0, 0, 0
    for index, point in enumerate(x >> 10):
        if index == 2 ** (14 + zeros):
            zeros += 1
            cells = {cell: tag for cell, tag in cells.items() if tag < 256 >> zeros}
        tag, cell = divmod(int(point) * 0x9E3779B97F4A7C15 % 2**22, 2**14)
        if tag < 256 >> zeros:
            expected += len(cells) / 2 ** (22 - zeros)
            collisions += cells.get(cell) == tag
            cells[cell] = tag
    show("far-collision", collisions, 2 * min(stats.poisson.cdf(collisions, expected), stats.poisson.sf(collisions - 1, expected)))

    longer = np.random.RandomState(5489).randint(0, 2**32, 2**19, dtype=np.uint32).astype(np.int64)
    halves = np.bincount(np.append(longer >> 16, longer & 65535), minlength=2**16)
    show("halfwords fit", *stats.chisquare(halves))
    pairs = (halves + np.bincount(longer >> 8 & 65535, minlength=2**16)).reshape(256, 256)
    statistic = stats.chisquare(pairs, axis=1).statistic.sum()
    show("halfwords pairs", statistic, stats.chi2.sf(statistic, 255 * 256))

    def binomial(zeros):
        count = (x < 2 ** (32 - zeros)).sum()
        return count, 2 * min(stats.binom.cdf(count, N, 0.5**zeros), stats.binom.sf(count - 1, N, 0.5**zeros))

    count, p = min(map(binomial, range(6, 33)), key=lambda found: found[1])
    show("rare-patterns count", count, best_of(p, 27))
    fits = []
    for zeros in range(6, 20):
        rest = x[x >> (31 - zeros) == 1] - 2 ** (31 - zeros)
        if len(rest) >= 40:
            cell_bits = (len(rest) // 10).bit_length() - 1
            cells = 2**cell_bits
            statistic, upper = stats.chisquare(np.bincount(rest >> (31 - zeros - cell_bits), minlength=cells))
            # The lower tail allows for the lattice that counts lie on.
            lower = stats.chi2.cdf(statistic + cells * cells / len(rest) / 10, cells - 1)
            fits.append((2 * min(lower, upper), statistic))
    p, statistic = min(fits)
    show("rare-patterns detail", statistic, best_of(p, len(fits)))

    counts = []
    for stride in (2**12, 2**13, 2**14, 2**15):
        a, b, c, d = (x[step * stride :][:4096] for step in range(4))
        forms = [a ^ b, b - a] + ([c - 2 * b + a] if len(c) else []) + ([d - 3 * c + 3 * b - a, a ^ b ^ c ^ d] if len(d) else [])
        for form in forms:
            form_bits = (form[:, None] >> np.arange(32)) & 1
            counts += [(ones, 4096) for ones in (*form_bits.sum(axis=0), *np.abs(np.diff(form_bits)).sum(axis=0))]
    most_lopsided("far-differences", counts)

    fits = []
    for form in (x[: N // 2] ^ x[N // 2 :], x[N // 2 :] - x[: N // 2]):
        table = np.zeros((8, 16, 16))
        np.add.at(table, (np.arange(N // 2 - 1) % 8, form[:-1] % 16, form[1:] % 16), 1)
        statistic = stats.chisquare(table, axis=2).statistic.sum()
        # The lower tail allows for the lattice that counts lie on.
        lower = stats.chi2.cdf(statistic + (256 / table.sum(axis=2)).sum() / 10, 1920)
        fits.append((2 * min(lower, stats.chi2.sf(statistic, 1920)), statistic))
    p, statistic = min(fits)
    show("far-chain", statistic, best_of(p, len(fits)))


hardware()
structure()
small_states()
