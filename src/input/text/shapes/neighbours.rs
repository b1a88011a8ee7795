//! The columns beside the balls of a draw. Sorted balls fail without one of their number, so none may be lost.

use std::ops::Range;

use super::item::Item;

fn number(row: &[Item], at: usize) -> Option<i64> {
    row.get(at)?.number()
}

/// Whether the number in this column carries on the order of the parts, and is of about their size.
fn carries_on(
    rows: &[Vec<Item>],
    parts: &Range<usize>,
    column: usize,
    size: i64,
) -> impl Fn(&Vec<Item>) -> bool + use<> {
    let greatest =
        rows.iter().skip(1).flat_map(|row| parts.clone().filter_map(|at| number(row, at))).max().unwrap_or(0);
    let all = parts.start.min(column)..parts.end.max(column + 1);
    move |row| {
        let numbers: Option<Vec<i64>> = all.clone().map(|at| number(row, at)).collect();
        numbers.is_some_and(|numbers| numbers.is_sorted_by(i64::lt) || numbers.is_sorted_by(i64::gt))
            && number(row, column).is_some_and(|number| (0..=size * greatest).contains(&number))
    }
}

/// Whether the column holds a ball that many rows lack or garble. Its heading says so, or else the rows that have it.
pub(super) fn is_damaged_ball(rows: &[Vec<Item>], parts: &Range<usize>, column: usize) -> bool {
    const ENOUGH: usize = 12;
    let kind = |at: usize| match rows[0].get(at) {
        Some(Item::Name(name)) if name.last().is_some_and(u8::is_ascii_digit) => {
            Some(&name[..name.iter().rposition(|byte| !byte.is_ascii_digit())? + 1])
        }
        _ => None,
    };
    let is_named_alike = kind(column).is_some() && parts.clone().all(|at| kind(at) == kind(column));
    let intact: Vec<&Vec<Item>> = rows.iter().skip(1).filter(|row| number(row, column).is_some()).collect();
    let carries_on = carries_on(rows, parts, column, 2);
    intact.len() + 1 < rows.len() && (is_named_alike || intact.len() >= ENOUGH && intact.into_iter().all(carries_on))
}

/// The parts with their neighbours, if any of those carry on their order in every row.
pub(super) fn rising_table(rows: &[Vec<Item>], parts: &Range<usize>) -> Option<Range<usize>> {
    let goes_on =
        |all: &Range<usize>, column: usize| rows.len() > 1 && rows.iter().skip(1).all(carries_on(rows, all, column, 4));
    let varies = |column: usize| rows.iter().skip(1).any(|row| row.get(column) != rows[rows.len() - 1].get(column));
    let mut all = parts.clone();
    while all.start > 0 && goes_on(&all, all.start - 1) && varies(all.start - 1) {
        all.start -= 1;
    }
    while goes_on(&all, all.end) && varies(all.end) {
        all.end += 1;
    }
    (all != *parts).then_some(all)
}

/// Whether the part after the window is a bonus ball from the same pool: it never repeats a ball, and spans them all.
pub(super) fn is_from_same_drum(rows: &[Vec<Item>], parts: &Range<usize>, span: i64) -> bool {
    const SURE: f64 = 14.0;
    let bonus =
        |row: &Vec<Item>| row.get(parts.end)?.number().filter(|_| !row[parts.clone()].contains(&row[parts.end]));
    let Some(bonuses) = rows.iter().skip(1).map(bonus).collect::<Option<Vec<i64>>>() else { return false };
    let own_span = bonuses.iter().max().zip(bonuses.iter().min()).map_or(0, |(high, low)| high - low + 1);
    let greatest = rows.iter().skip(1).flat_map(|row| &row[parts.clone()]).filter_map(|item| item.number()).max();
    bonuses.len() as f64 * parts.len() as f64 / span as f64 > SURE
        && 20 * own_span >= 19 * span
        && bonuses.iter().max().copied() <= greatest
}
