/* Flawed and sound streams for benches/race.py.
 *
 *   cc -O2 -o streams benches/streams.c -lm
 *   ./streams              lists them: name, word width, flawed or sound, description
 *   ./streams NAME [SEED]  writes one to stdout as native words, without end
 */
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef uint32_t u32;
typedef uint64_t u64;
typedef unsigned __int128 u128;

enum { HISTORY = 1 << 18 };
static u64 s[16], history[HISTORY], n, noise_state[4];
#define AGO(lag) history[(n - (lag)) % HISTORY]

static u64 rol(u64 x, int k) { return x << k | x >> (64 - k); }
static u32 rol32(u32 x, int k) { return x << k | x >> (32 - k); }
static u64 stafford(u64 x) {
    x = (x ^ x >> 30) * 0xbf58476d1ce4e5b9;
    x = (x ^ x >> 27) * 0x94d049bb133111eb;
    return x ^ x >> 31;
}
static void xoshiro_step(u64 *x) {
    u64 shifted = x[1] << 17;
    x[2] ^= x[0], x[3] ^= x[1], x[1] ^= x[2], x[0] ^= x[3], x[2] ^= shifted, x[3] = rol(x[3], 45);
}
/* xoshiro256++, which the hardware faults spoil. */
static inline u64 noise(void) {
    xoshiro_step(noise_state);
    return rol(noise_state[0] + noise_state[3], 23) + noise_state[0];
}
static int once_in(u64 odds) { return noise() % odds == 0; }
static u64 with_bit(u64 word, int position, u64 bit) { return (word & ~(1ull << position)) | (bit & 1) << position; }
static u128 lcg128(void) {
    static u128 x;
    return x = (n ? x : (u128)s[0] << 64 | s[1]) * ((u128)0x2360ed051fc65da4 << 64 | 0x4385df649fccf645) + (s[2] | 1);
}

static u64 lcg128_top32(void) { return lcg128() >> 96; }
static u64 lcg64_top8(void) { return (s[0] = s[0] * 0xd1342543de82ef95 + 1) >> 56; }
static u64 lcg_prime64(void) { return (s[0] = (u128)s[0] * 13891176665706064842u % 18446744073709551557u) >> 32; }
static u64 mwc128(void) {
    u128 t = (u128)0xffebb71d94fcdaf9 * s[0] + s[1];
    return s[1] = t >> 64, s[0] = t;
}
static u64 mwc_lag3(void) {
    u64 t = 916905990ull * (u32)AGO(3) + (u32)s[0];
    return s[0] = t >> 32, AGO(0) = (u32)t;
}
static u64 cmwc4096(void) {
    u64 t = 18782 * (u64)(u32)AGO(4096) + s[0] % 18782;
    return s[0] = t / 0xffffffff, AGO(0) = 0xfffffffe - t % 0xffffffff;
}
static u64 quadratic(void) { return (s[0] = (2 * s[0] + 3) * s[0] + 1) >> 32; }
static u64 xoshiro256plus(void) { return xoshiro_step(s), s[0] + s[3]; }
static u64 xoshiro_rotated(void) { return rol(xoshiro256plus(), 37); }
static u64 xoshiro_top32(void) { return xoshiro256plus() >> 32; }
static u64 gfsr4(void) { return AGO(0) = AGO(471) ^ AGO(1586) ^ AGO(6988) ^ AGO(9689); }
static u64 gfsr_44497(void) { return AGO(0) = AGO(21034) ^ AGO(44497); }
static u64 lfib1279_top(void) { return (AGO(0) = AGO(418) + AGO(1279)) >> 32; }
static u64 lfib19937_top(void) { return (AGO(0) = AGO(19937) - AGO(9842)) >> 32; }
static u64 lfib_product(void) { return (AGO(0) = (AGO(5) | 1) * (AGO(17) | 1)) >> 1 & 0xffffffff; }
static u64 lfib4_top(void) { return (AGO(0) = AGO(55) + AGO(119) + AGO(179) + AGO(256)) >> 32; }
static u64 lfib_weyl(void) { return ((AGO(0) = AGO(97) - AGO(33)) + (s[0] += 0x9e3779b97f4a7c15)) >> 32; }
static u64 ranrot64(void) { return AGO(0) = rol(AGO(7), 25) + rol(AGO(11), 42); }
static u64 ranrot_long(void) { return AGO(0) = rol32(AGO(24), 9) + rol32(AGO(55), 21); }
static u64 add_rotate(void) {
    u32 a = s[0], b = s[1], c = s[2];
    return s[0] = b + rol32(c, 13), s[1] = c + rol32(a, 7), s[2] = a + (u32)s[0];
}
static u64 stafford_counter(void) { return stafford(s[0]++); }
static u64 hash32_counter(void) {
    u32 x = s[0]++;
    x = (x ^ x >> 16) * 0x7feb352d, x = (x ^ x >> 15) * 0x846ca68b;
    return x ^ x >> 16;
}
static u64 state40(void) { return stafford(s[0] = stafford(s[0] + s[1]) >> 24); }
static u64 image36(void) { return stafford(noise() >> 28); }
static u64 long_cycle(void) { return stafford(stafford(s[0] + n % 40000003)); }
static u64 late_cycle(void) { return stafford(stafford(s[0] + (n < 3000000 ? n : 3000000 + n % 70001))) >> 48; }

static u64 biased_bit47(void) { return noise() & ~((u64)once_in(2048) << 47); }
static u64 sticky_lag7(void) { return AGO(0) = once_in(512) ? with_bit(noise(), 2, AGO(7) >> 2) : noise(); }
static u64 sticky_lag300(void) { return AGO(0) = once_in(256) ? with_bit(noise(), 11, AGO(300) >> 11) : noise(); }
static u64 crosstalk(void) {
    u64 word = noise();
    return once_in(512) ? with_bit(word, 9, word >> 26) : word;
}
static u64 hum(int position, double period) { return once_in(256) ? with_bit(noise(), position, fmod(n, period) < period / 2) : noise(); }
static u64 hum_bit3(void) { return hum(3, 37.3); }
static u64 hum_fast(void) { return hum(40, 7); }
static u64 hum_slow(void) { return hum(17, 16667); }
static u64 hum_top_fast(void) { return hum(31, 5.7); }
static u64 stale_sector(void) { return AGO(0) = n % 10000019 > 10000019 - 128 ? AGO(200000) : noise(); }
static u64 stale_line(void) { return AGO(0) = n % 3000017 > 3000017 - 9 ? AGO(8) : noise(); }
static u64 byte_fault(void) { return once_in(20000) ? (noise() & ~0xff0000ull) | 0x5a0000 : noise(); }
static u64 slow_drift(void) { return once_in(512) ? with_bit(noise(), 22, n >> 23) : noise(); }
static u64 frozen_bit(void) { return n % 7000003 > 7000003 - 200 ? noise() | 1 << 6 : noise(); }
static u64 read_twice(void) { return AGO(0) = once_in(1000000) ? AGO(1) : noise(); }

static u64 xoshiro256pp(void) { return noise(); }
static u64 splitmix64(void) { return stafford(s[0] += 0x9e3779b97f4a7c15); }
static u64 pcg64(void) {
    u128 x = lcg128();
    u64 folded = x ^ x >> 64;
    return x >> 122 ? rol(folded, 64 - (x >> 122)) : folded;
}
static u64 jsf32(void) {
    u32 e = s[0] - rol32(s[1], 27);
    s[0] = (u32)s[1] ^ rol32(s[2], 17), s[1] = s[2] + s[3], s[2] = s[3] + e;
    return s[3] = e + s[0];
}
static u64 sfc32(void) {
    u32 b = s[1], c = s[2], out = s[0] + b + s[3]++;
    s[0] = b ^ b >> 9, s[1] = c * 9, s[2] = rol32(c, 21) + out;
    return out;
}
static u64 romu_trio(void) {
    u64 x = s[0], y = s[1], z = s[2];
    s[0] = 15241094284759029579u * z, s[1] = rol(y - x, 12), s[2] = rol(z - y, 44);
    return x;
}
static u64 wyrand(void) {
    s[0] += 0xa0761d6478bd642f;
    u128 product = (u128)s[0] * (s[0] ^ 0xe7037ed1a0b428db);
    return product ^ product >> 64;
}

#define STREAMS(FLAWED, SOUND)                                                         \
    FLAWED(lcg128_top32, 32, "top 32 bits of an LCG mod 2^128")                        \
    FLAWED(lcg64_top8, 8, "top 8 bits of an LCG mod 2^64")                             \
    FLAWED(lcg_prime64, 32, "top 32 bits of a Lehmer generator mod 2^64-59")           \
    FLAWED(mwc128, 64, "multiply-with-carry, base 2^64")                               \
    FLAWED(mwc_lag3, 32, "multiply-with-carry, lag 3")                                 \
    FLAWED(cmwc4096, 32, "complementary multiply-with-carry, lag 4096")                \
    FLAWED(quadratic, 32, "top 32 bits of a quadratic generator mod 2^64")             \
    FLAWED(xoshiro256plus, 64, "linear low bits")                                      \
    FLAWED(xoshiro_rotated, 64, "the same, with the linear bit at position 37")        \
    FLAWED(xoshiro_top32, 32, "the same, without the low half")                        \
    FLAWED(gfsr4, 32, "four-tap shift register of degree 9689")                        \
    FLAWED(gfsr_44497, 64, "shift register of degree 44497")                           \
    FLAWED(lfib1279_top, 32, "top half of a lagged Fibonacci generator")               \
    FLAWED(lfib19937_top, 32, "the same, subtracting, with lag 19937")                 \
    FLAWED(lfib_product, 32, "multiplicative lagged Fibonacci")                        \
    FLAWED(lfib4_top, 32, "top half of a four-tap lagged Fibonacci generator")         \
    FLAWED(lfib_weyl, 32, "lagged Fibonacci plus a Weyl sequence, as in RANMAR")       \
    FLAWED(ranrot64, 64, "lagged Fibonacci 7, 11 with rotations")                      \
    FLAWED(ranrot_long, 32, "lagged Fibonacci 24, 55 with rotations")                  \
    FLAWED(add_rotate, 32, "three words, added and rotated")                           \
    FLAWED(stafford_counter, 64, "SplitMix64's mixer on a plain counter")              \
    FLAWED(hash32_counter, 32, "a 32-bit hash of a counter")                           \
    FLAWED(wyrand, 64, "bit 58 follows itself faintly, 5,496 values later")            \
    FLAWED(state40, 64, "a random mapping on 40 bits of state")                        \
    FLAWED(image36, 64, "only 2^36 different values")                                  \
    FLAWED(long_cycle, 64, "repeats after 40,000,003 values")                          \
    FLAWED(late_cycle, 16, "enters a short cycle after 3 million values")              \
    FLAWED(biased_bit47, 64, "bit 47 cleared in 1 value of 2048")                      \
    FLAWED(sticky_lag7, 32, "bit 2 copies itself from 7 values back, 1 time in 512")   \
    FLAWED(sticky_lag300, 32, "bit 11 copies itself from 300 back, 1 time in 256")     \
    FLAWED(crosstalk, 32, "bit 9 copies bit 26, 1 time in 512")                        \
    FLAWED(hum_bit3, 32, "bit 3 follows a period of 37.3, 1 time in 256")              \
    FLAWED(hum_fast, 64, "bit 40 follows a period of 7, 1 time in 256")                \
    FLAWED(hum_slow, 32, "bit 17 follows a period of 16,667, 1 time in 256")           \
    FLAWED(hum_top_fast, 32, "the top bit follows a period of 5.7, 1 time in 256")     \
    FLAWED(stale_sector, 32, "512 bytes from 800 kB back, every 40 MB")                \
    FLAWED(stale_line, 64, "64 bytes delivered twice, every 24 MB")                    \
    FLAWED(byte_fault, 32, "byte 2 reads 0x5a in 1 value of 20,000")                   \
    FLAWED(slow_drift, 32, "bit 22 leans one way, then the other, every 2^23 values")  \
    FLAWED(frozen_bit, 32, "bit 6 freezes for 200 values, every 7 million")            \
    FLAWED(read_twice, 32, "1 value in a million is read twice")                       \
    SOUND(xoshiro256pp, 64) SOUND(splitmix64, 64) SOUND(pcg64, 64) SOUND(jsf32, 32)    \
    SOUND(sfc32, 32) SOUND(romu_trio, 64)

#define LIST_FLAWED(name, bits, about) puts(#name "\t" #bits "\tflawed\t" about);
#define LIST_SOUND(name, bits) puts(#name "\t" #bits "\tsound\tcontrol");
#define WRITE(name, bits, ...)                                       \
    while (strcmp(argv[1], #name) == 0) {                            \
        static uint##bits##_t words[16384];                          \
        for (int i = 0; i < 16384; i++, n++) words[i] = name();      \
        if (fwrite(words, sizeof words, 1, stdout) != 1) return 0;   \
    }

int main(int argc, char **argv) {
    if (argc == 1) {
        STREAMS(LIST_FLAWED, LIST_SOUND)
        return 0;
    }
    u64 counter = stafford(argc > 2 ? strtoull(argv[2], NULL, 10) : 1);
    u64 *tables[] = {s, noise_state, history};
    int lengths[] = {16, 4, HISTORY};
    for (int table = 0; table < 3; table++)
        for (int i = 0; i < lengths[table]; i++) tables[table][i] = stafford(stafford(counter += 0x9e3779b97f4a7c15));
    STREAMS(WRITE, WRITE)
    fprintf(stderr, "unknown stream %s\n", argv[1]);
    return 2;
}
