/* Makes a generator in C or C++ into a plug-in for `rngbattery run --lib`. Write
 *
 *     void seed(State *state, uint64_t seed);    the state starts out as zero bytes
 *     uint32_t next(State *state);               or uint64_t
 *     RNGBATTERY_GENERATOR(State, seed, next)
 *
 * and build it with `cc -O2 -shared -fPIC mygen.c -o mygen.so`.
 *
 * From another language, export the four functions below. rngbattery owns each state, aligns it to 64 bytes, and may
 * use different states on different threads at once. Each word of `out` has rngbattery_bits() bits: 32 or 64.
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
#ifdef __cplusplus
}
#endif

/* The loop is compiled with `next` inside it. The remainder refuses a `next` that returns a float. */
#define RNGBATTERY_GENERATOR(State, seed, next)                                                        \
    uint32_t rngbattery_bits(void) { return 8 * sizeof next((State *)0) + 0 * sizeof(next((State *)0) % 2); } \
    size_t rngbattery_state_bytes(void) { return sizeof(State); }                                      \
    void rngbattery_seed(void *state_, uint64_t seed_) { seed((State *)state_, seed_); }               \
    void rngbattery_fill(void *__restrict state_, void *__restrict out_, size_t count_) {              \
        for (size_t i_ = 0; i_ < count_; i_++) {                                                       \
            if (sizeof next((State *)0) == 8)                                                          \
                ((uint64_t *)out_)[i_] = (uint64_t)next((State *)state_);                              \
            else                                                                                       \
                ((uint32_t *)out_)[i_] = (uint32_t)next((State *)state_);                              \
        }                                                                                              \
    }

#endif
