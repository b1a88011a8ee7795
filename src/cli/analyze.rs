//! `rngbattery analyze`.

use serde_json::{Value, json};

use super::Exit;
use super::output::{self, Destination, FileUse};
use super::source::Seed;
use crate::error::Result;
use crate::generators::{Congruential, Generator};
use crate::notation::amount::{compact, parse_count};
use crate::notation::spec::Spec;
use crate::notation::text::{number, wrap};
use crate::report::table::{field, new_table};
use crate::report::{SCHEMA, json};
use crate::theory::congruence::Condition;
use crate::theory::lattice::{Lattice, Planes};
use crate::theory::{Analysis, Method, Orbit};

const EXAMPLES: &str = "\
Examples:
  rngbattery analyze --gen lcg:a=127,c=52711,m=87803 --seed 111
  rngbattery analyze --gen randu --json -
  rngbattery analyze --gen xorshift32:a=1,b=21,c=20
  rngbattery analyze --gen middle-square:digits=4 --seed 1002";

/// Work out a generator's period, its full-period conditions and its lattice
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// A built-in generator, such as randu or lcg:a=127,c=52711,m=87803
    #[arg(long = "gen", value_name = "SPEC")]
    generator: Spec,
    /// The generator's seed [default: fixed]
    #[arg(long, value_name = "N|random")]
    seed: Option<Seed>,
    /// Where theory gives no period, the longest tail and cycle to search for
    #[arg(long, value_name = "N", value_parser = parse_count, default_value = "2^27")]
    steps: u64,
    /// Write JSON; '-' replaces the text
    #[arg(long, value_name = "FILE|-")]
    json: Option<Destination>,
}

pub(super) fn run(args: Args) -> Result<Exit> {
    let stdout_taken = FileUse::reading([]).writing([&args.json]).check()?;
    let generator = Generator::new(&args.generator)?;
    let seed = match args.seed {
        Some(Seed::Fixed(seed)) => Some(seed),
        Some(Seed::Random) => generator.random_seed()?,
        None => None,
    };
    let analysis = Analysis::of(&generator, seed, args.steps)?;
    if !stdout_taken {
        output::print(&text(&analysis, &generator))?;
    }
    output::write_if_wanted(&args.json, || format!("{:#}\n", to_json(&analysis)))?;
    Ok(Exit::Success)
}

fn text(analysis: &Analysis, generator: &Generator) -> String {
    let mut text = field("source", &analysis.source.description());
    if let Method::Congruential { recurrence: Congruential { a, c, m, .. }, .. } = analysis.method {
        text += &field("rule", &format!("x = ({a} x + {c}) mod {m}"));
    }
    text += &analysis.orbit.map(|orbit| orbit_text(analysis, orbit)).unwrap_or_default();
    match &analysis.method {
        Method::Congruential { recurrence, conditions, lattice } => {
            text + &conditions_text(*recurrence, conditions) + &lattice_text(*recurrence, lattice)
        }
        Method::Search { limit } if analysis.orbit.is_none() => {
            let reach = format!("not found: the tail or the cycle is longer than {} values", compact(*limit));
            text + &field("period", &(reach + "; --steps searches further"))
                + &field("about", generator.descriptor.about)
        }
        Method::Search { .. } | Method::Xorshift => text,
    }
}

/// `4294967295 (2^32-1)`.
fn with_power(count: u128) -> String {
    match (0..=2).find(|short| count > 1 << 15 && (count + short).is_power_of_two()) {
        Some(0) => format!("{count} (2^{})", count.ilog2()),
        Some(short) => format!("{count} (2^{}-{short})", count.ilog2() + 1),
        None => count.to_string(),
    }
}

fn orbit_text(analysis: &Analysis, orbit: Orbit) -> String {
    let standing = match analysis.longest_period {
        Some(_) if analysis.has_full_period() == Some(true) => ": the full period".into(),
        Some(longest) if longest == orbit.period => ": not full, but the longest for this modulus with c = 0".into(),
        Some(longest) => format!(": not full; the longest possible is {}", with_power(longest)),
        None => String::new(),
    };
    let tail = match orbit.tail {
        0 => "0: the seed is on the cycle".into(),
        tail => format!("{tail}: the steps from the seed to the cycle"),
    };
    let collapse = match orbit.fixed_point {
        Some(0) => field("ending", "it collapses to zero, and stays there"),
        Some(value) => field("ending", &format!("it sticks at {value}")),
        None => String::new(),
    };
    field("period", &(with_power(orbit.period) + &standing)) + &field("tail", &tail) + &collapse
}

fn conditions_text(recurrence: Congruential, conditions: &[Condition]) -> String {
    let title = match recurrence.c {
        0 => "Primitive-root conditions, for the longest period with c = 0",
        _ => "Hull-Dobell conditions, for the full period",
    };
    let line = |Condition { condition, met }: &Condition| {
        format!("  {:<9}{condition}\n", if *met { "met" } else { "NOT MET" })
    };
    format!("\n{title}:\n{}", conditions.iter().map(line).collect::<String>())
}

fn lattice_text(recurrence: Congruential, lattice: &Lattice) -> String {
    let mut table = new_table(&["dims", "nu^2", "planes", "spacing", "merit", "mu"], 0, output::use_colour());
    for planes in &lattice.families {
        let counts = [planes.dimensions() as u128, planes.length_squared, planes.count].map(|count| count.to_string());
        let figures = [number(planes.spacing()), format!("{:.4}", planes.merit), number(planes.knuth_merit)];
        table.add_row(counts.into_iter().chain(figures));
    }
    let modulus =
        if lattice.modulus == recurrence.m { "" } else { ", mod m/4 because the two lowest bits never change" };
    let reading = lattice.families.iter().min_by(|a, b| a.merit.total_cmp(&b.merit)).map(|worst| {
        format!(
            "Tuples of successive values lie on parallel planes, 1/nu apart. A merit of 1 is the best that any \
             lattice can do; good multipliers stay above about 0.6, and below 0.1 is bad. The worst here is {:.4}, \
             in {} dimensions, with {} plane{}.",
            worst.merit,
            worst.dimensions(),
            worst.count,
            if worst.count == 1 { "" } else { "s" },
        )
    });
    format!("\nLattice (spectral) test{modulus}:\n{table}\n{}\n", wrap(&reading.unwrap_or_default(), 0))
}

/// Integers that may pass 2^53 are strings, because many readers would lose their low digits.
fn to_json(analysis: &Analysis) -> Value {
    let orbit = analysis.orbit;
    let mut fields = json!({
        "schema": SCHEMA,
        "source": json::source(&analysis.source),
        "period": orbit.map(|orbit| orbit.period.to_string()),
        "tail": orbit.map(|orbit| orbit.tail),
        "longest_period": analysis.longest_period.map(|period| period.to_string()),
        "full_period": analysis.has_full_period(),
        "fixed_point": orbit.and_then(|orbit| orbit.fixed_point).map(|value| value.to_string()),
        "collapses_to_zero": orbit.map(|orbit| orbit.fixed_point == Some(0)),
    });
    match &analysis.method {
        Method::Congruential { recurrence: Congruential { a, c, m, .. }, conditions, lattice } => {
            fields["recurrence"] = json!({"a": a.to_string(), "c": c.to_string(), "m": m.to_string()});
            fields["conditions"] = json!(conditions);
            fields["lattice_modulus"] = json!(lattice.modulus.to_string());
            fields["lattice"] = lattice.families.iter().map(planes_json).collect();
        }
        Method::Search { limit } => fields["search_limit"] = json!(limit),
        Method::Xorshift => {}
    }
    fields
}

fn planes_json(planes: &Planes) -> Value {
    json!({
        "dimensions": planes.dimensions(),
        "nu_squared": planes.length_squared.to_string(),
        "normal": planes.normal,
        "planes": planes.count,
        "spacing": planes.spacing(),
        "merit": planes.merit,
        "mu": planes.knuth_merit,
    })
}
