//! Figures that stand among the values with no label: their count or a heading above, or their totals below.
//!
//! Each must lie further from the values than chance would put one of them, and a count or a total must be right.

use super::number::{Number, Place};
use super::sample::Sample;

/// Among fewer, a value could be such a figure by chance.
const LEAST_VALUES: usize = 20;
const MOST_COLUMNS: usize = 64;

pub(super) type Placed = (Number, Place);

/// Takes them out of a text, and says what was taken.
pub(super) fn remove(sample: &mut Sample) -> Vec<String> {
    let (numbers, is_whole) = (&mut sample.numbers, sample.end == Some(Ok(())));
    if numbers.first().is_none_or(|(_, place)| place.line.is_none()) {
        return Vec::new();
    }
    let below = is_whole.then(|| remove_totals(numbers)).flatten();
    let above = is_whole.then(|| remove_count(numbers)).flatten().or_else(|| remove_heading(numbers, 0.0));
    // A heading would have spoilt the sums.
    let below = below.or_else(|| (is_whole && above.is_some()).then(|| remove_totals(numbers))?);
    above.into_iter().chain(below).collect()
}

fn remove_count(numbers: &mut Vec<Placed>) -> Option<String> {
    let (first, place) = *numbers.first()?;
    (first.whole() == Some(numbers.len() as i128 - 1) && is_apart(first, numbers[1..].iter(), 0.0)).then(|| {
        numbers.remove(0);
        format!("{place}: skipped {first}, which is the count of the values after it")
    })
}

/// A first line of integers such as `2024`, further from the other numbers than `spans` times their span, or a
/// bare 0 or 1 above long fractions.
pub(super) fn remove_heading(numbers: &mut Vec<Placed>, spans: f64) -> Option<String> {
    let (first, place) = *numbers.first().filter(|(_, place)| place.line.is_some())?;
    let length = numbers.iter().take_while(|(_, other)| other.line == place.line).count();
    let (heading, values) = numbers.split_at(length);
    let is_name = |&(number, _): &Placed| matches!(number, Number::Int(1..)) && is_apart(number, values.iter(), spans);
    let is_long = |(number, _): &Placed| (number.float() * 1e9).fract() != 0.0;
    // pandas names a lone column 0.
    let is_unlike = matches!(heading, [(Number::Int(0 | 1), _)])
        && values.len() >= 10 * LEAST_VALUES
        && values.iter().take(LEAST_VALUES).filter(|value| is_long(value)).count() > LEAST_VALUES / 2
        && values.iter().all(|(number, _)| number.whole().is_none());
    (is_unlike || length <= MOST_COLUMNS && heading.iter().all(is_name)).then_some(())?;
    numbers.drain(..length);
    let others = if length > 1 { " and the rest of its line" } else { "" };
    Some(format!("{place}: skipped {first}{others} as a header, since it is unlike the values after it"))
}

fn remove_totals(numbers: &mut Vec<Placed>) -> Option<String> {
    let columns = (1..=MOST_COLUMNS).find(|&columns| ends_with_totals(numbers, columns))?;
    let (total, place) = numbers.drain(numbers.len() - columns..).next()?;
    Some(match columns {
        1 => format!("{place}: skipped {total}, which is the total of the values before it"),
        _ => format!("{place}: skipped {columns} numbers, which are the totals of the columns above them"),
    })
}

fn ends_with_totals(numbers: &[Placed], columns: usize) -> bool {
    /// A total of fractions may be shown to two places.
    const ROUNDING: f64 = 0.0051;
    let (values, totals) = numbers.split_at(numbers.len().saturating_sub(columns));
    values.len().is_multiple_of(columns)
        && totals.iter().enumerate().all(|(index, &(total, _))| {
            let column = values.iter().skip(index).step_by(columns);
            let sum: f64 = column.clone().map(|(value, _)| value.float()).sum();
            (total.float() - sum).abs() <= ROUNDING + 1e-12 * sum.abs() && is_apart(total, column, 0.0)
        })
}

/// Whether the figure lies outside the values by more than twenty times their mean spacing, and `spans` times their span.
fn is_apart<'n>(figure: Number, values: impl ExactSizeIterator<Item = &'n Placed>, spans: f64) -> bool {
    let count = values.len();
    let (least, most) = values.fold((f64::INFINITY, f64::NEG_INFINITY), |(least, most), (value, _)| {
        (least.min(value.float()), most.max(value.float()))
    });
    // The next whole number is never far, however many values there are.
    let margin = ((20.0 / count as f64).max(spans) * (most - least)).max(1.0);
    count >= LEAST_VALUES && !(least - margin..=most + margin).contains(&figure.float())
}
