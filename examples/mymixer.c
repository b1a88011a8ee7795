/* The finaliser of SplitMix64, as a plug-in for `rngbattery mixer`.
 *
 *     rngbattery header > rngbattery.h
 *     cc -O2 -shared -fPIC -fvisibility=hidden -I . mymixer.c -o mymixer.so
 *     rngbattery mixer --lib ./mymixer.so
 */
#include "rngbattery.h"

static uint64_t mix(uint64_t x) {
    x = (x ^ (x >> 30)) * 0xbf58476d1ce4e5b9u;
    x = (x ^ (x >> 27)) * 0x94d049bb133111ebu;
    return x ^ (x >> 31);
}

RNGBATTERY_MIXER(mix)
