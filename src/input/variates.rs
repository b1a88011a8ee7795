//! Input under `--dist`, and the advice to use it.

use super::candidates::{Advice, advising, ask};
use super::format::{ByteOrder, Kind, RawFormat};
use super::job::{Decoded, Job};
use super::number::{Number, Numbers, Place};
use crate::error::{Error, Result, bail};
use crate::source::Units;
use crate::variates::{Claim, Mapped, ReadVariates, is_plainly_not_uniform, suggest};

struct AsWritten<N> {
    numbers: N,
    has_begun: bool,
    /// Of the categories, if they have any.
    names: Vec<String>,
}

impl<N: Numbers> AsWritten<N> {
    #[cold]
    fn check_first(&self, number: Option<Number>) -> Result<()> {
        match number {
            None if self.numbers.ended_by_itself()? => bail!("the input holds no values"),
            // Names such as 'a' and 'b' pass for hexadecimal numbers, which would then all be impossible.
            Some(Number::Int(value)) if value > self.names.len() as i128 => {
                let is_misread = |name: &&String| i128::from_str_radix(name, 16) == Ok(value);
                if let Some(name) = self.names.iter().find(is_misread) {
                    let (place, count) = (self.numbers.place(), self.names.len());
                    bail!("{place}: '{name}' is a name; write the categories as their numbers, 1 to {count}");
                }
                Ok(())
            }
            _ => Ok(()),
        }
    }
}

impl<N: Numbers> ReadVariates for AsWritten<N> {
    type Place = Place;

    #[inline]
    fn next(&mut self) -> Result<Option<f64>> {
        let number = self.numbers.next()?;
        if !std::mem::replace(&mut self.has_begun, true) {
            self.check_first(number)?;
        }
        Ok(number.map(|number| number.float()))
    }

    fn place(&self) -> Option<Place> {
        Some(self.numbers.place())
    }

    fn bytes_read(&self) -> Option<u64> {
        Some(self.numbers.bytes_read())
    }

    fn take_warnings(&mut self) -> Vec<String> {
        self.numbers.take_warnings()
    }
}

pub(super) fn open<'a>(numbers: impl Numbers + 'a, claim: &Claim, job: &mut Job) -> Result<Decoded<'a>> {
    if job.options.bounds.is_some() {
        bail!("--dist says which values can occur, so it does not go with --range or --bits");
    }
    let names = claim.law().map(|law| law.names().to_vec()).unwrap_or_default();
    let numbers = AsWritten { numbers, has_begun: false, names };
    let mapped = Mapped::open(numbers, claim, job.opening.value_limit, job.opening.face_value)?;
    job.notes.extend(mapped.notes());
    job.units = Units::Derived;
    Ok(Decoded {
        range: mapped.range(),
        value_bytes: None,
        is_all_read: mapped.is_all_read(),
        reader: Box::new(mapped),
    })
}

/// The word of raw variates that begin with these bytes. Read as any other, some would be absurdly large or small.
pub(super) fn word(start: &[u8], other_floats: fn(&[u8]) -> Option<RawFormat>) -> Result<RawFormat> {
    let words =
        [("i", 8), ("i", 4), ("f", 4), ("f", 8)].map(|(kind, bytes)| RawFormat::new(kind, bytes, ByteOrder::Little));
    let suits = |word: &RawFormat| {
        let all = start.chunks_exact(word.bytes);
        // The low half of a double that holds a short number is 0.
        let has_dead_halves = word.bytes == 4 && all.clone().step_by(2).all(|bytes| bytes == [0; 4]);
        let is_usual = |bytes: &[u8]| match word.kind {
            Kind::Float => word.float(bytes) == 0.0 || (1e-30..1e15).contains(&word.float(bytes).abs()),
            Kind::Signed | Kind::Unsigned => word.integer(bytes).abs() < 1 << 23,
        };
        all.len() >= 8
            && !has_dead_halves
            && 100 * all.clone().filter(|bytes| is_usual(bytes)).count() >= 98 * all.len()
    };
    let advice =
        [Advice::new("they are doubles", "--format f64"), Advice::new("they are 32-bit integers", "--format i32")];
    words
        .into_iter()
        .flatten()
        .find(suits)
        .or_else(|| other_floats(start))
        .ok_or_else(|| ask("the type of these raw variates is not clear", advice))
}

/// What values that are plainly not uniform look like, and the flag to test them as that.
pub(super) fn advice(values: &[f64]) -> Option<String> {
    is_plainly_not_uniform(values).then(|| likeness(values))?
}

pub(super) fn likeness(values: &[f64]) -> Option<String> {
    let suggestion = suggest(values)?;
    let advice = Advice::new("they are meant to be", format!("--dist {}", suggestion.spec));
    Some(advising(format!("The values look like {}", suggestion.likeness), [advice]))
}

pub(super) fn with_advice(error: Error, job: &Job) -> Error {
    job.advice.as_ref().map(|advice| Error::new(format!("{error}. {advice}"))).unwrap_or(error)
}

#[cfg(test)]
mod tests {
    use crate::input::{InputOptions, Opening, Origin, open};

    #[test]
    fn names_are_not_taken_for_hexadecimal_numbers() {
        let refusal = |lines: &str| {
            let reader = Box::new(std::io::Cursor::new(lines.repeat(50)));
            let dist = Some("discrete:weights=2,1,1,values=a,b,c".parse().unwrap());
            let origin = Origin::Reader { name: "in".into(), reader };
            open(origin, &InputOptions::default(), Opening { dist, ..Opening::default() }).err().map(|e| e.to_string())
        };
        let advice = "in: line 1: 'b' is a name; write the categories as their numbers, 1 to 3";
        assert_eq!(refusal("b\na\nc\na\n").as_deref(), Some(advice));
        assert_eq!(refusal("2\n1\n3\n1\n"), None);
    }
}
