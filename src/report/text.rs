//! Plain-text pieces that several formats share, and the summary that a [`Report`] prints as.

use std::fmt;

use super::{Ending, Report, Status};
use crate::amount::{byte_size, compact};
use crate::source::{Extent, SourceInfo};

pub(crate) const LINE_WIDTH: usize = 80;

/// Five or six significant digits, without an exponent where that is readable.
pub(crate) fn number(value: f64) -> String {
    match value.abs() {
        size if size < 1e9 && value.fract() == 0.0 => format!("{:.0}", value + 0.0),
        size if (1e-2..1e8).contains(&size) => {
            format!("{value:.*}", (5.0 - size.log10().floor()).clamp(0.0, 5.0) as usize)
        }
        _ => format!("{value:.3e}"),
    }
}

/// Breaks a paragraph at spaces, and indents the lines after the first.
pub(crate) fn wrap(paragraph: &str, indent: usize) -> String {
    let (mut text, mut column) = (String::new(), 0);
    for (index, word) in paragraph.split(' ').enumerate() {
        let length = word.chars().count();
        if index > 0 && column + 1 + length > LINE_WIDTH {
            text.push('\n');
            text.push_str(&" ".repeat(indent));
            column = indent;
        } else if index > 0 {
            text.push(' ');
            column += 1;
        }
        text.push_str(word);
        column += length;
    }
    text
}

impl SourceInfo {
    /// "pcg32, seed 42, range 0..2^32-1".
    pub(crate) fn description(&self) -> String {
        let parts = [
            Some(self.name.clone()),
            self.seed.map(|seed| format!("seed {seed}")),
            self.format.clone(),
            Some(format!("range {}", self.range)),
        ];
        parts.into_iter().flatten().collect::<Vec<_>>().join(", ")
    }
}

impl Report {
    /// "2^25 values (128 MiB) in 1.20 s, until interrupted".
    pub(crate) fn extent(&self) -> String {
        let until = match self.ending {
            Ending::Complete | Ending::Satisfied if self.source.extent == Extent::Endless => "",
            Ending::Complete | Ending::Satisfied => "; any further input is untested",
            Ending::EndOfInput => ", the whole input",
            Ending::Failure => ", until the first failure",
            Ending::TimeUp => ", until the time limit",
            Ending::Interrupted => ", until interrupted",
            Ending::BadInput => ", until an error in the input",
        };
        format!(
            "{} values ({}) in {:.2} s{until}",
            compact(self.values),
            byte_size(self.bytes),
            self.elapsed.as_secs_f64()
        )
    }
}

impl fmt::Display for Report {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        writeln!(out, "{}", wrap(&format!("{}: {}", self.verdict, self.summary()), 2))?;
        for result in self.results.iter().filter(|result| matches!(result.status, Status::Fail | Status::Suspect)) {
            let p = result.significance.map_or(String::new(), |significance| significance.p.to_string());
            writeln!(out, "  {:<7} p = {p:<9} {}", result.status, result.label)?;
        }
        write!(
            out,
            "{}",
            wrap(&format!("battery {}; {}; {}", self.battery, self.source.description(), self.extent()), 2)
        )
    }
}

/// The same as `Display`, so that `unwrap` and `{:?}` read well too.
impl fmt::Debug for Report {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}
