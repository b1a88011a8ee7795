//! The evidence that a linear generator is behind some draws. It gives neither the recurrence nor any of its bits.

use serde_json::{Value, json};

use super::Evidence;
use crate::checks::DrawnRule;
use crate::checks::structure::drawn::{Choice, Drawn};
use crate::notation::amount::grouped;
use crate::prelude::*;

fn subject(drawn: Drawn) -> &'static str {
    match drawn {
        Drawn::Value => "a value",
        Drawn::Digit => "a digit",
        Drawn::Character => "a character",
        Drawn::FirstCharacter => "a token's first random character",
        Drawn::LastCharacter => "a token's last random character",
    }
}

impl Evidence for DrawnRule {
    fn clause(&self) -> String {
        let bit = match self.choice {
            Choice::UpperHalf(Drawn::Digit) => "whether a digit is 5 or more".into(),
            Choice::UpperHalf(Drawn::Value) => "whether a value is in the upper half of its range".into(),
            Choice::UpperHalf(drawn) => format!("whether {} is in the second half of its alphabet", subject(drawn)),
            Choice::Among(drawn, ref characters) => format!("whether {} is one of '{characters}'", subject(drawn)),
            Choice::Odd(drawn @ (Drawn::Value | Drawn::Digit)) => format!("whether {} is odd", subject(drawn)),
            Choice::Odd(drawn) => format!("whether {} has an odd place in its alphabet", subject(drawn)),
            Choice::OneBitIn(step) => format!("one bit in every {step}"),
        };
        let order =
            if self.group > 1 { format!(", read backwards in groups of {},", self.group) } else { String::new() };
        let hits = if self.hits == self.trials { "all".into() } else { format!("{} of", self.hits) };
        format!(
            "{bit}{order} follows a linear recurrence of degree {}, which predicted {hits} {} later cases that the \
             search had not seen",
            grouped(self.degree as u64),
            self.trials
        )
    }

    fn details(&self) -> Option<Value> {
        Some(json!({"degree": self.degree, "reversed_in": self.group, "hits": self.hits, "trials": self.trials}))
    }
}
