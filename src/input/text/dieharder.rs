//! The header of Dieharder's text files: `type: d`, `count: N` and `numbit: N`.

use crate::error::{Error, Result, bail, excerpt};
use crate::input::number::{Number, Numbers, Place, broken_promise};
use crate::input::values::Expect;
use crate::input::{Bounds, Format};
use crate::notation::amount::grouped;

#[derive(Debug, Clone, Copy)]
pub(super) struct Header {
    count: u64,
    pub expect: Expect,
}

impl Header {
    pub(super) fn find(titles: &[&[u8]], format: Option<Format>) -> Result<Option<Self>> {
        let field = |key: &str| {
            let value = |title: &&[u8]| {
                Some(str::from_utf8(title).ok()?.strip_prefix(key)?.trim().strip_prefix(':')?.trim().to_owned())
            };
            titles.iter().find_map(value)
        };
        let (Some(kind), Some(count), Some(bits)) = (field("type"), field("count"), field("numbit")) else {
            if format == Some(Format::Dieharder) {
                bail!("line 1: a Dieharder file begins with 'type:', 'count:' and 'numbit:' lines; try --format int");
            }
            return Ok(None);
        };
        let Ok(count) = count.parse() else {
            bail!("the header's count, '{}', is not a whole number", excerpt(&count))
        };
        let expect = match kind.as_str() {
            "d" | "i" | "u" | "x" | "X" | "b" => {
                Expect::Within(Bounds::parse_bits(&bits).map_err(|error| error.at("numbit"))?)
            }
            "e" | "E" | "f" | "F" | "g" => Expect::Either,
            _ => bail!("the header's type, '{}', is not one that can be read; use 'type: d'", excerpt(&kind)),
        };
        Ok(Some(Self { count, expect }))
    }

    pub(super) fn count_on<N>(self, numbers: N) -> Counted<N> {
        Counted { numbers, promised: self.count, found: 0 }
    }
}

/// Holds the numbers to the header's count.
pub(super) struct Counted<N> {
    numbers: N,
    promised: u64,
    found: u64,
}

impl<N: Numbers> Numbers for Counted<N> {
    #[inline]
    fn next(&mut self) -> Result<Option<Number>> {
        let number = self.numbers.next()?;
        self.found += u64::from(number.is_some());
        if number.is_none() && self.found < self.promised && self.ended_by_itself()? {
            return Err(Error::new(broken_promise(self.found, self.promised)).at(self.place()));
        }
        Ok(number)
    }

    fn place(&self) -> Place {
        self.numbers.place()
    }

    fn bytes_read(&self) -> u64 {
        self.numbers.bytes_read()
    }

    fn ended_by_itself(&self) -> Result<bool> {
        self.numbers.ended_by_itself()
    }

    fn take_warnings(&mut self) -> Vec<String> {
        let warning = format!("there are more values than the {} in the header; all were read", grouped(self.promised));
        let is_exceeded = self.found > self.promised;
        self.promised = self.promised.max(self.found);
        is_exceeded.then_some(warning).into_iter().collect()
    }
}
