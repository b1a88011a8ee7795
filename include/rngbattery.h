/* Makes a generator in C or C++ into a plug-in for `rngbattery run --lib`. Write
 *
 *     void seed(State *state, uint64_t seed);    the state starts out as zero bytes
 *     uint32_t next(State *state);               or uint64_t
 *     RNGBATTERY_GENERATOR(State, seed, next)
 *
 * and build it with `cc -O2 -shared -fPIC -fvisibility=hidden mygen.c -o mygen.so`. The last flag keeps a function of
 * yours from losing to one of the same name in the C library, such as `random` or `step`.
 *
 * If the values do not fill the word, add the least and the greatest that can occur:
 *
 *     RNGBATTERY_RANGE(1, 2147483646)
 *
 * From another language, export the functions below; the last is optional.
 * rngbattery owns each state, aligns it to 64 bytes, and may use different states on different threads at once.
 * A state never moves, so it may point into itself.
 * Each word of `out` has rngbattery_bits() bits: 32 or 64.
 *
 * For `rngbattery mixer --lib`, write a function of one word instead, and build it in the same way:
 *
 *     uint64_t mix(uint64_t x);                  or uint32_t for both
 *     RNGBATTERY_MIXER(mix)
 *
 * From another language, export rngbattery_mix_bits and rngbattery_mix, which replaces each word by its image.
 * It is called on several threads at once.
 */
#ifndef RNGBATTERY_H
#define RNGBATTERY_H

#include <stddef.h>
#include <stdint.h>

#ifdef _WIN32
#define RNGBATTERY_EXPORT __declspec(dllexport)
#else
#define RNGBATTERY_EXPORT __attribute__((visibility("default")))
#endif

#ifdef __cplusplus
extern "C" {
#endif
RNGBATTERY_EXPORT uint32_t rngbattery_bits(void);
RNGBATTERY_EXPORT size_t rngbattery_state_bytes(void);
RNGBATTERY_EXPORT void rngbattery_seed(void *state, uint64_t seed);
RNGBATTERY_EXPORT void rngbattery_fill(void *state, void *out, size_t count);
RNGBATTERY_EXPORT void rngbattery_range(uint64_t *least, uint64_t *greatest);
RNGBATTERY_EXPORT uint32_t rngbattery_mix_bits(void);
RNGBATTERY_EXPORT void rngbattery_mix(void *words, size_t count);
#ifdef __cplusplus
}
#endif

#define RNGBATTERY_RANGE(least, greatest) \
    void rngbattery_range(uint64_t *least_, uint64_t *greatest_) { *least_ = (least), *greatest_ = (greatest); }

/* A float has no remainder, and the compiler's error then quotes this name. */
#define RNGBATTERY_NEXT_MUST_RETURN_AN_INTEGER_NOT_A_FLOAT(value) (0 * sizeof((value) % 2))

/* The loop is compiled with `next` inside it. The state is not `restrict`, because it may point into itself. */
#define RNGBATTERY_GENERATOR(State, seed, next)                                                        \
    uint32_t rngbattery_bits(void) {                                                                   \
        return 8 * sizeof next((State *)0) +                                                           \
               RNGBATTERY_NEXT_MUST_RETURN_AN_INTEGER_NOT_A_FLOAT(next((State *)0));                   \
    }                                                                                                  \
    size_t rngbattery_state_bytes(void) { return sizeof(State); }                                      \
    void rngbattery_seed(void *state_, uint64_t seed_) { seed((State *)state_, seed_); }               \
    void rngbattery_fill(void *state_, void *__restrict out_, size_t count_) {                         \
        for (size_t i_ = 0; i_ < count_; i_++) {                                                       \
            if (sizeof next((State *)0) == 8)                                                          \
                ((uint64_t *)out_)[i_] = (uint64_t)next((State *)state_);                              \
            else                                                                                       \
                ((uint32_t *)out_)[i_] = (uint32_t)next((State *)state_);                              \
        }                                                                                              \
    }

/* The width is that of the result. The remainder keeps a function of floats from compiling. */
#define RNGBATTERY_MIXER(f)                                                                            \
    uint32_t rngbattery_mix_bits(void) { return 8 * sizeof(f(0)) + 0 * sizeof(f(0) % 2); }             \
    void rngbattery_mix(void *words_, size_t count_) {                                                 \
        for (size_t i_ = 0; i_ < count_; i_++) {                                                       \
            if (sizeof(f(0)) == 8)                                                                     \
                ((uint64_t *)words_)[i_] = (uint64_t)f(((uint64_t *)words_)[i_]);                      \
            else                                                                                       \
                ((uint32_t *)words_)[i_] = (uint32_t)f(((uint32_t *)words_)[i_]);                      \
        }                                                                                              \
    }

#endif
