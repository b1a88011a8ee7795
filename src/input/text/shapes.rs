//! Tables whose numbers are not independent values: tallies, shuffles and draws. Read as values, sound ones would fail.

use std::collections::HashSet;

use super::dialect::mostly;
use super::table::{Holds, Table};
use super::token::{self, Class, Comma, Notation};
use super::trend::is_index_name;
use crate::error::{Error, Result};
use crate::input::candidates::{self, Advice, Candidate};
use crate::input::{Column, Format, InputOptions};

/// Independent values are taken for a shape with odds below e^-21, one in a billion.
const LEAST_EVIDENCE: f64 = 21.0;
const NO_TALLIES: &str = "A tally cannot be tested; give the values themselves, in the order drawn";
const COUNTS_ARE_VALUES: &str = "the counts are themselves the random values";
const COUNT_NAMES: &str =
    "count counts freq frequency frequencies tally observed occurrences times hits anzahl häufigkeit";

#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) enum Shape {
    /// A column of values or labels, and one of how often each came.
    Tally { values: usize, counts: usize },
    /// Each row holds the same items once.
    Shuffles { items: usize },
    /// The first `drawn` numbers of each row are drawn without replacement.
    Draws { drawn: usize },
}

/// `columns` are those that could hold values; with none, every number of a row is looked at, or of an
/// inner list in `top`.
pub(super) fn recognise(table: &Table, columns: &[usize], top: &[u8], options: &InputOptions) -> Option<Shape> {
    if matches!(options.format, Some(Format::Int | Format::Float | Format::Hex | Format::Bits))
        || options.column == Some(Column::All)
    {
        return None;
    }
    let tally = tally(table).filter(|_| options.column.is_none());
    let in_lists = || columns.is_empty().then(|| without_replacement(&usual(inner_lists(top).collect()))).flatten();
    tally.or_else(|| without_replacement(&integer_rows(table, columns))).or_else(in_lists)
}

impl Shape {
    pub(super) fn refusal(&self, table: &Table) -> Error {
        let as_values = || Advice::new("they are independent values all the same", "--column all");
        match *self {
            Self::Tally { values, counts } => candidates::ask(
                format!(
                    "this is a tally: column {} counts how often each value in column {} came. {NO_TALLIES}",
                    table.name(counts),
                    table.name(values)
                ),
                [Advice::new(COUNTS_ARE_VALUES, format!("--column {}", counts + 1))],
            ),
            Self::Shuffles { items } => candidates::ask(
                format!(
                    "each row is a shuffle of the same {items} items, so even fair ones would fail as independent \
                     values. Shuffles cannot be tested; give the numbers that drove them"
                ),
                [as_values()],
            ),
            Self::Draws { drawn } => candidates::ask(
                format!(
                    "each row is a draw of {drawn} numbers without replacement, so even fair ones would fail as \
                     independent values. Draws cannot be tested; give the numbers that drove them"
                ),
                [as_values()],
            ),
        }
    }
}

fn integer(word: &[u8]) -> Option<i128> {
    token::parse(word, Notation::Decimal, Comma::Separator)?.whole()
}

fn tally(table: &Table) -> Option<Shape> {
    let filled: Vec<usize> = (0..table.width)
        .filter(|&column| table.holds[column] != Holds::Nothing && table.label(column).is_none())
        .collect();
    let cells = |column: usize| table.data().filter_map(move |row| row.get(column).copied());
    let is_distinct = |column: usize| cells(column).collect::<HashSet<_>>().len() == cells(column).count();
    let is_tally = |&(values, counts): &(usize, usize)| {
        let name = table.header(counts).to_lowercase();
        let is_named = name.split(|c: char| !c.is_alphabetic()).any(|word| COUNT_NAMES.split(' ').any(|n| n == word));
        let numbers: Option<Vec<i128>> = cells(counts).map(|cell| integer(cell).filter(|&count| count >= 0)).collect();
        let Some(numbers) = numbers.filter(|numbers| numbers.len() >= 2) else { return false };
        // Counts against time are a series, as from a Geiger counter.
        (is_named || filled.len() == 2 && are_like_counts(&numbers))
            && !is_index_name(table.header(values))
            && is_distinct(values)
            && (is_named || table.holds[values] != Holds::Numbers || table.is_index(values) || numbers.len() < 4)
    };
    // `uniq -c` puts the counts first.
    let pairs = filled.iter().skip(1).flat_map(|&other| [(filled[0], other), (other, filled[0])]);
    pairs.take(8).find(is_tally).map(|(values, counts)| Shape::Tally { values, counts })
}

/// Refuses a field whose keys are numbers, if `top`, which holds its values, looks like their counts.
pub(super) fn refuse_keyed_tally(name: &str, top: &[u8]) -> Result<()> {
    let counts: Option<Vec<i128>> = token::items(top).map(integer).collect();
    if counts.is_some_and(|counts| counts.len() >= 2 && are_like_counts(&counts)) {
        let doubt = format!("this is a tally: it counts how often each key came. {NO_TALLIES}");
        return Err(candidates::ask(doubt, [Advice::new(COUNTS_ARE_VALUES, Column::One(name.into()).flag())]));
    }
    Ok(())
}

/// Counts keep close to their mean, while uniform values reach down to 0.
fn are_like_counts(counts: &[i128]) -> bool {
    const SHORT: usize = 64;
    let (least, most) = counts.iter().fold((i128::MAX, 0), |(least, most), &count| (count.min(least), count.max(most)));
    let mean = counts.iter().sum::<i128>() as f64 / counts.len() as f64;
    let variance = counts.iter().map(|&count| (count as f64 - mean).powi(2)).sum::<f64>() / counts.len() as f64;
    let is_poisson = mean >= 20.0 && (0.5 * mean..2.0 * mean).contains(&variance) && counts.len() <= 1024;
    least < most && (is_poisson || counts.len() <= SHORT && least >= 10 && 4 * least > most)
}

/// The integers of each row, as far as they go.
fn integer_rows(table: &Table, columns: &[usize]) -> Vec<Vec<i128>> {
    let numbers = |row: &Vec<&[u8]>| {
        let chosen = row.iter().enumerate().filter(|(column, _)| columns.is_empty() || columns.contains(column));
        chosen.flat_map(|(_, cell)| table.comma.words(cell)).map_while(integer).collect::<Vec<_>>()
    };
    usual(table.data().map(numbers).collect())
}

/// The integers of each list that holds no other, however the lines fall.
fn inner_lists(top: &[u8]) -> impl Iterator<Item = Vec<i128>> {
    let class = |byte: &u8| Comma::Separator.class(*byte);
    let lists = top.split(move |byte| class(byte) == Class::Open).skip(1);
    let closed = lists.filter_map(move |rest| Some(&rest[..rest.iter().position(|byte| class(byte) == Class::Close)?]));
    closed.map(|list| token::items(list).map_while(integer).collect())
}

/// The rows of the usual length; none if there is no such length.
fn usual(mut rows: Vec<Vec<i128>>) -> Vec<Vec<i128>> {
    let mut lengths: Vec<usize> = rows.iter().map(Vec::len).collect();
    lengths.sort_unstable();
    let usual = lengths.get(lengths.len() / 2).copied();
    rows.retain(|row| Some(row.len()) == usual);
    if 5 * rows.len() < 4 * lengths.len() { Vec::new() } else { rows }
}

fn without_replacement(rows: &[Vec<i128>]) -> Option<Shape> {
    const MOST_EXTRA_COLUMNS: usize = 4;
    let width = rows.first()?.len();
    // A bonus ball may follow, from a drum of its own.
    let lengths = (width.saturating_sub(MOST_EXTRA_COLUMNS).max(2)..=width).rev();
    let weighed = lengths.map(|length| weigh(&rows.iter().map(|row| &row[..length]).collect::<Vec<_>>()));
    candidates::likeliest(weighed).filter(|best| best.evidence > LEAST_EVIDENCE).map(|best| best.reading)
}

fn has_no_repeat<'n>(numbers: impl IntoIterator<Item = &'n i128>) -> bool {
    let mut seen = HashSet::new();
    numbers.into_iter().all(|number| seen.insert(number))
}

/// The evidence is -ln of the chance that independent values would avoid repeats, or be sorted, as often.
fn weigh(rows: &[&[i128]]) -> Candidate<Shape> {
    let length = rows[0].len();
    let all = || rows.iter().flat_map(|row| row.iter().copied());
    let span = all().max().unwrap_or(0) - all().min().unwrap_or(0) + 1;
    let is_one_deck = mostly(rows, |row| row.iter().all(|item| rows[0].contains(item)));
    let pool = if is_one_deck { length as f64 } else { span as f64 };
    let ln_distinct: f64 = (0..length).map(|taken| (1.0 - taken as f64 / pool).max(f64::MIN_POSITIVE).ln()).sum();
    let ln_sorted = ln_distinct - (1..=length).map(|place| (place as f64).ln()).sum::<f64>();

    // A counter, or a generator of full period, keeps to its rule across the ends of rows too.
    let seams = || rows.windows(2).map(|pair| (&pair[0][length / 2..], &pair[1][..length / 2]));
    let repeats_across = seams().any(|(end, start)| !has_no_repeat(end.iter().chain(start)));
    let falls_across = 2 * seams().filter(|(end, start)| end.last() > start.first()).count() >= rows.len();
    // Columns of different sizes never repeat each other either.
    let place = |at: usize| rows.iter().map(move |row| row[at]);
    let share_a_pool =
        (1..length).all(|at| place(at - 1).max() >= place(at).min() && place(at).max() >= place(at - 1).min());
    let surprise = |holds: bool, ln_chance: f64, rule: &dyn Fn(&[i128]) -> bool| {
        let (all, broken) = (rows.len() as f64, rows.iter().filter(|row| !rule(row)).count() as f64);
        // A few malformed rows are allowed for, by a bound on the ways to place them.
        if holds && share_a_pool && 20.0 * broken <= all {
            -(all - broken) * ln_chance - broken * all.ln()
        } else {
            f64::NEG_INFINITY
        }
    };
    let distinct = surprise(repeats_across, ln_distinct, &|row| has_no_repeat(row));
    let sorted = surprise(falls_across, ln_sorted, &|row| row.is_sorted_by(|a, b| a < b));
    let shape = if is_one_deck { Shape::Shuffles { items: length } } else { Shape::Draws { drawn: length } };
    Candidate::new(shape, distinct.max(sorted))
}
