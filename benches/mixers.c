/* Published finalisers of 64 bits, for mixers.py. -DMIXER=name makes one of them the plug-in. */
#include "rngbattery.h"

static inline uint64_t rotate_right(uint64_t x, int by) { return x >> by | x << (64 - by); }

/* Austin Appleby's, from MurmurHash3. */
static inline uint64_t murmur3(uint64_t x) {
    x = (x ^ x >> 33) * 0xff51afd7ed558ccdu;
    x = (x ^ x >> 33) * 0xc4ceb9fe1a85ec53u;
    return x ^ x >> 33;
}

/* David Stafford's variant 13, which SplitMix64 uses. */
static inline uint64_t splitmix(uint64_t x) {
    x = (x ^ x >> 30) * 0xbf58476d1ce4e5b9u;
    x = (x ^ x >> 27) * 0x94d049bb133111ebu;
    return x ^ x >> 31;
}

/* This and the next are Pelle Evensen's. */
static inline uint64_t moremur(uint64_t x) {
    x = (x ^ x >> 27) * 0x3c79ac492ba7b653u;
    x = (x ^ x >> 33) * 0x1c69b3f74ac4ae35u;
    return x ^ x >> 27;
}

static inline uint64_t rrmxmx(uint64_t x) {
    x = (x ^ rotate_right(x, 49) ^ rotate_right(x, 24)) * 0x9fb21c651e98df25u;
    x = (x ^ x >> 28) * 0x9fb21c651e98df25u;
    return x ^ x >> 28;
}

RNGBATTERY_MIXER(MIXER)
