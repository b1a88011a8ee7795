//! The period of x → (a·x + c) mod m, and the conditions for the longest one.

use num_integer::{gcd, lcm};

use super::{Orbit, factors, power};
use crate::generators::Congruential;

#[derive(Debug, Clone, PartialEq, Eq, serde::Serialize)]
pub(crate) struct Condition {
    pub condition: String,
    pub met: bool,
}

/// The state after this many steps.
pub(super) fn after(Congruential { a, c, m, x0 }: Congruential, steps: u128) -> u128 {
    let compose = |(a, c): (u128, u128), (b, d): (u128, u128)| (a * b % m, (a * d + c) % m);
    let (a, c) = power((a, c), steps, (1, 0), compose);
    (a * x0 + c) % m
}

/// Each prime power of the modulus goes its own way: to a fixed point if the prime divides a, and else round a cycle.
pub(super) fn orbit(recurrence: Congruential) -> Orbit {
    let (mut tail, mut period) = (0, 1);
    for (prime, exponent) in factors(recurrence.m) {
        let m = prime.pow(exponent);
        let part = Congruential { a: recurrence.a % m, c: recurrence.c % m, m, x0: recurrence.x0 % m };
        if part.a.is_multiple_of(prime) {
            tail = tail.max((0..).take_while(|&steps| after(part, steps) != after(part, steps + 1)).count() as u64);
            continue;
        }
        let mut length = m * (prime - 1);
        for divisor in factors(prime - 1).into_keys().chain([prime]) {
            while length.is_multiple_of(divisor) && after(part, length / divisor) == part.x0 {
                length /= divisor;
            }
        }
        period = lcm(period, length);
    }
    Orbit { tail, period, fixed_point: (period == 1).then(|| after(recurrence, tail.into()) as u64) }
}

/// m with an increment, and Carmichael's λ(m) without.
pub(super) fn longest_period(Congruential { c, m, .. }: Congruential) -> u128 {
    let of_prime_power = |(prime, exponent): (u128, u32)| match (prime, exponent) {
        (2, 3..) => 1 << (exponent - 2),
        _ => prime.pow(exponent - 1) * (prime - 1),
    };
    if c == 0 { factors(m).into_iter().map(of_prime_power).fold(1, lcm) } else { m }
}

/// What the longest period takes: Hull and Dobell's conditions, or with no increment, those of a primitive element.
pub(super) fn conditions(recurrence: Congruential) -> Vec<Condition> {
    let Congruential { a, c, m, x0 } = recurrence;
    let mut conditions = Vec::new();
    let mut require = |condition: String, met: bool| conditions.push(Condition { condition, met });
    if c != 0 {
        require("c and m have no common factor".into(), gcd(c, m) == 1);
        for prime in factors(m).into_keys() {
            require(format!("a - 1 is a multiple of {prime}, a prime factor of m"), a % prime == 1);
        }
        require("a - 1 is a multiple of 4, if m is".into(), !m.is_multiple_of(4) || a % 4 == 1);
        return conditions;
    }
    require("the seed and m have no common factor".into(), gcd(x0, m) == 1);
    if m.is_power_of_two() && m >= 16 {
        require("a mod 8 is 3 or 5".into(), matches!(a % 8, 3 | 5));
        return conditions;
    }
    require("a and m have no common factor".into(), gcd(a, m) == 1);
    let longest = longest_period(recurrence);
    for prime in factors(longest).into_keys() {
        let met = after(Congruential { x0: 1, ..recurrence }, longest / prime) != 1;
        require(format!("a^({longest}/{prime}) mod m is not 1"), met);
    }
    conditions
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_small_generator_agrees_with_stepping_through_it() {
        for m in 2..=36 {
            for index in 0..m * m * m {
                let (a, c, x0) = (index % m, index / m % m, index / m / m);
                let (mut seen, mut x) = (Vec::new(), x0);
                while !seen.contains(&x) {
                    seen.push(x);
                    x = (a * x + c) % m;
                }
                let tail = seen.iter().position(|&earlier| earlier == x).unwrap();
                let period = (seen.len() - tail) as u128;
                let recurrence = Congruential { a, c, m, x0 };
                let stepped = Orbit { tail: tail as u64, period, fixed_point: (period == 1).then_some(x as u64) };
                assert_eq!(orbit(recurrence), stepped, "{recurrence:?}");
                if conditions(recurrence).iter().all(|condition| condition.met) {
                    assert_eq!(period, longest_period(recurrence), "{recurrence:?}");
                } else {
                    assert!(period < m - u128::from(c == 0) || m == 2, "{recurrence:?}");
                }
            }
        }
    }

    #[test]
    fn the_largest_moduli_do_not_overflow() {
        let period = |a, c, m| orbit(Congruential { a, c, m, x0: 1 }).period;
        assert_eq!(period(6364136223846793005, 1442695040888963407, 1 << 64), 1 << 64);
        assert_eq!(period(6364136223846793005, 0, 1 << 64), 1 << 62);
        let prime = (1 << 64) - 59;
        assert_eq!((period(prime - 1, prime - 1, prime), period(1, 5, prime)), (2, prime));
    }
}
