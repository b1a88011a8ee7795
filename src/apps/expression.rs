//! Formulas that users type, such as `20+10*cos(pi*t/12)`.

use exmex::{BinOp, Express, FlatEx, FloatOpsFactory, MakeOperators, MatchLiteral, Operator};

use crate::error::{Error, Result, bail, excerpt, printable};

const LONGEST: usize = 1000;
const DEEPEST: usize = 24;
const MOST_VARIABLES: usize = 64;

#[derive(Debug, Clone)]
pub(crate) struct Expression {
    formula: FlatEx<f64, Operators, Numbers>,
    /// For each variable in the formula, its place among those offered.
    places: Vec<usize>,
}

impl Expression {
    /// The formula may use any of `variables`, and no other.
    pub(crate) fn parse(text: &str, variables: &[&str]) -> Result<Self> {
        let unreadable = |cause: &str| Error::new(format!("cannot read the formula '{}': {cause}", excerpt(text)));
        let plain = conventional(text).map_err(|error| unreadable(&error.to_string()))?;
        let formula = FlatEx::<f64, Operators, Numbers>::parse(&plain).map_err(|_| {
            unreadable("check its brackets and function names, and write products with '*', as in 2*x*exp(-x^2)")
        })?;
        if formula.var_names().len() > MOST_VARIABLES {
            return Err(unreadable(&format!("it has more than {MOST_VARIABLES} variables")));
        }
        let place = |name: &String| {
            let found = variables.iter().position(|variable| variable == name);
            found.ok_or_else(|| Error::unknown("variable", name, variables.iter().copied()))
        };
        let places = formula.var_names().iter().map(place).collect::<Result<_>>()?;
        Ok(Self { formula, places })
    }

    /// `values` are in the order of the variables offered. Outside the formula's domain, the result is not finite.
    pub(crate) fn eval(&self, values: &[f64]) -> f64 {
        let mut used = [0.0; MOST_VARIABLES];
        for (slot, &place) in used.iter_mut().zip(&self.places) {
            *slot = values[place];
        }
        self.formula.eval(&used[..self.places.len()]).unwrap_or(f64::NAN)
    }
}

/// What is known of an open bracket.
#[derive(Default)]
struct Bracket {
    in_power: bool,
    /// The function of two arguments that it belongs to.
    function: Option<&'static str>,
}

/// Checks the formula's size and rewrites it: exmex alone reads `-x^2` as `(-x)^2`, and cannot nest `max` and `min`.
fn conventional(text: &str) -> Result<String> {
    if text.len() > LONGEST {
        bail!("it is longer than {LONGEST} characters");
    }
    let (mut plain, mut previous) = (String::new(), '(');
    let (mut bracket, mut outer) = (Bracket::default(), Vec::new());
    for c in text.replace("**", "^").chars() {
        let is_sign = c == '-' && "(,+-*/^<>=".contains(previous);
        bracket.in_power &= is_sign || !"+-*/,<>=".contains(c);
        match c {
            '(' if outer.len() == DEEPEST => bail!("its brackets nest more than {DEEPEST} deep"),
            '(' => {
                let function = ["max", "min", "atan2"].into_iter().find(|name| plain.trim_end().ends_with(name));
                plain.truncate(plain.trim_end().len() - function.map_or(0, str::len));
                plain += "((";
                outer.push(std::mem::replace(&mut bracket, Bracket { in_power: false, function }));
            }
            ')' => {
                bracket = outer.pop().ok_or_else(|| Error::new("a ')' has no '('"))?;
                plain += "))";
            }
            ',' => match bracket.function {
                Some(function) => plain += &format!(") {function} ("),
                None => bail!("only max, min and atan2 take a comma; write numbers like 0.5"),
            },
            '^' if std::mem::replace(&mut bracket.in_power, true) => {
                bail!("a^b^c is ambiguous; write a^(b^c) or (a^b)^c")
            }
            '-' if is_sign && previous != '^' => plain += if previous == '/' { "(-1)/" } else { "(-1)*" },
            _ if c.is_ascii_alphanumeric() || " ._π+-*/^<>=".contains(c) => plain.push(c),
            _ => bail!("'{}' has no meaning here", printable(&c.to_string())),
        }
        if c != ' ' {
            previous = c;
        }
    }
    Ok(plain)
}

/// The usual functions, `pi`, and comparisons that give 1 or 0.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Operators;

impl MakeOperators<f64> for Operators {
    fn make<'a>() -> Vec<Operator<'a, f64>> {
        let comparison = |name, apply| Operator::make_bin(name, BinOp { apply, prio: -1, is_commutative: false });
        let mut operators = FloatOpsFactory::make();
        operators.extend([
            Operator::make_constant("pi", std::f64::consts::PI),
            comparison("<", |a: f64, b: f64| f64::from(a < b)),
            comparison("<=", |a, b| f64::from(a <= b)),
            comparison(">", |a, b| f64::from(a > b)),
            comparison(">=", |a, b| f64::from(a >= b)),
        ]);
        operators
    }
}

/// Numbers with an optional exponent.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Numbers;

impl MatchLiteral for Numbers {
    fn is_literal(text: &str) -> Option<&str> {
        let numeric = text.starts_with(|c: char| c.is_ascii_digit() || c == '.');
        let (_, length) = fast_float2::parse_partial::<f64, _>(text).ok().filter(|_| numeric)?;
        Some(&text[..length])
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::assert_close;

    #[test]
    fn formulas_read_as_in_mathematics() {
        let (x, y) = (3.0f64, 0.5f64);
        for (text, value) in [
            ("-x^2", -9.0),
            ("exp(-x**2/2)", (-4.5f64).exp()),
            ("2*-x^2 + 1/-y^2 - -x", -19.0),
            ("2^-x*4", 0.5),
            ("x/2/3 - 1 - 2 + y", -2.0),
            ("1.5e-1*x + cos(pi)", -0.55),
            ("sin(y)^2", y.sin().powi(2)),
            ("2*max(x - 1, min(y, 4)) + 1", 5.0),
            ("(x + y < 4) + (x - 1 >= 2 + y)", 1.0),
            ("max(y, 1, -x) - x - atan2(y, x)", -2.0 - y.atan2(x)),
            ("7", 7.0),
        ] {
            assert_close(Expression::parse(text, &["y", "x"]).unwrap().eval(&[y, x]), value, 1e-14);
        }
    }

    #[test]
    fn bad_formulas_are_refused_with_the_cause() {
        let (deep, long) = (format!("{}x{}", "(".repeat(30), ")".repeat(30)), "x+".repeat(600));
        for (text, cause) in [
            ("2x", "'*'"),
            ("", "brackets"),
            ("x+z", "unknown variable 'z'"),
            ("e^-x^2", "ambiguous"),
            ("x)", "has no '('"),
            ("{x}", "no meaning"),
            (&deep, "nest"),
            (&long, "longer"),
        ] {
            let message = Expression::parse(text, &["x"]).unwrap_err().to_string();
            assert!(message.contains(cause), "{text}: {message}");
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 20_000, rng_seed: proptest::test_runner::RngSeed::Fixed(1), failure_persistence: None,
            ..Default::default()
        })]

        #[test]
        fn no_text_panics(pieces in prop::collection::vec(
            prop::sample::select(&["x", "2", "(", ")", "-", "+", "*", "^", ",", "<", " ", "max", "sin", "π"][..]), 0..9
        )) {
            if let Ok(expression) = Expression::parse(&pieces.concat(), &["x"]) {
                expression.eval(&[0.5]);
            }
        }
    }
}
