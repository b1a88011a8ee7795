//! Runs a congruential generator many steps abreast, without dividing.

use std::marker::PhantomData;

use super::Congruential;
use crate::generators::batches::{Batches, batched};
use crate::source::{Range, Source, Word};

const LANES: usize = 64;

pub(super) fn source(recurrence: Congruential, range: Range) -> Source<'static> {
    let (states, Congruential { a, c, m, .. }) = recurrence.leap();
    // Modulo m, a·x is a·x less m times the quotient. The scaled multiplier gives the quotient, or one too few (Shoup).
    if m.is_power_of_two() {
        let (a, c, mask) = (a as u64, c as u64, (m - 1) as u64);
        with_leap(states, range, move |x| a.wrapping_mul(x).wrapping_add(c) & mask)
    } else if let Ok(m) = u32::try_from(m) {
        let (scaled, a, c) = (((a << 32) / u128::from(m)) as u32, a as u32, c as u64);
        let product = |x: u32, y: u32| u64::from(x).wrapping_mul(y.into());
        with_leap(states, range, move |x| {
            let reduce = |r: u64| r.min(r.wrapping_sub(m.into()));
            let quotient = (product(scaled, x as u32) >> 32) as u32;
            reduce(reduce(product(a, x as u32).wrapping_sub(product(quotient, m))).wrapping_add(c))
        })
    } else {
        let (scaled, a, m) = (((a << 64) / m) as u64, a as u64, m as u64);
        let product = |x: u64, y: u64| u128::from(x) * u128::from(y);
        with_leap(states, range, move |x| {
            let reduce = |r: u128| r.min(r.wrapping_sub(m.into()));
            let quotient = (product(scaled, x) >> 64) as u64;
            reduce(reduce(product(a, x) - product(quotient, m)) + c) as u64
        })
    }
}

fn with_leap(states: [u64; LANES], range: Range, leap: impl Fn(u64) -> u64 + 'static) -> Source<'static> {
    let low = range.low() as u64;
    if range.is_wide() {
        batched(range, Lanes { states, leap, low, word: PhantomData::<u64> })
    } else {
        batched(range, Lanes { states, leap, low, word: PhantomData::<u32> })
    }
}

struct Lanes<F, W> {
    states: [u64; LANES],
    leap: F,
    low: u64,
    word: PhantomData<W>,
}

impl<F: Fn(u64) -> u64, W: Word> Batches for Lanes<F, W> {
    type Word = W;
    const LEN: usize = LANES;

    #[inline(always)]
    fn next_batch(&mut self, out: &mut [W]) {
        for (slot, state) in out.iter_mut().zip(&mut self.states) {
            *slot = W::from_low(state.wrapping_sub(self.low));
            *state = (self.leap)(*state);
        }
    }
}
