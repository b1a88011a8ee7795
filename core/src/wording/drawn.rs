//! The evidence that a linear generator is behind some draws. It gives neither the recurrence nor any of its bits.

use serde_json::{Value, json};

use super::Evidence;
use crate::checks::structure::drawn::{Choice, Drawn, DrawnRule};
use crate::notation::amount::grouped;
use crate::prelude::*;

fn noun(drawn: Drawn) -> &'static str {
    match drawn {
        Drawn::Value => "value",
        Drawn::Digit => "digit",
        Drawn::Character => "character",
        Drawn::FirstCharacter => "token's first random character",
        Drawn::LastCharacter => "token's last random character",
    }
}

/// "one bit of each digit (whether it is odd)".
fn subject(choice: &Choice) -> String {
    let (drawn, property) = match *choice {
        Choice::UpperHalf(Drawn::Digit) => (Drawn::Digit, "is 5 or more".into()),
        Choice::UpperHalf(Drawn::Value) => (Drawn::Value, "is in the upper half of the range".into()),
        Choice::UpperHalf(drawn) => (drawn, "is in the second half of its alphabet".into()),
        Choice::Among(drawn, ref characters) => (drawn, format!("is one of '{characters}'")),
        Choice::Odd(drawn @ (Drawn::Value | Drawn::Digit)) => (drawn, "is odd".into()),
        Choice::Odd(drawn) => (drawn, "has an odd place in its alphabet".into()),
        Choice::OneBitIn(step) => return format!("one bit in every {step}"),
    };
    format!("one bit of each {} (whether it {property})", noun(drawn))
}

impl Evidence for DrawnRule {
    fn clause(&self) -> String {
        let Self { ref choice, group, degree, hits, trials } = *self;
        let order = if group > 1 { format!(" when read backwards in groups of {group}") } else { String::new() };
        let hits = if hits == trials { "all".into() } else { format!("{hits} of") };
        format!(
            "{} follows a linear recurrence of degree {}{order}, and that predicted {hits} {trials} later bits which \
             the search had not seen",
            subject(choice),
            grouped(degree as u64),
        )
    }

    fn details(&self) -> Option<Value> {
        Some(json!({"degree": self.degree, "reversed_in": self.group, "hits": self.hits, "trials": self.trials}))
    }
}
