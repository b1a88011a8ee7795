//! Which columns of a table hold the values. Where more than one could, the user is asked.

use super::dialect::{is_numeric, is_value, mostly};
use super::row::Delimiter;
use super::table::{Holds, Table};
use super::token::{self, Notation};
use super::trend::is_index_name;
use crate::error::{Error, Result};
use crate::input::candidates::{self, Advice, Candidate};
use crate::input::{Column, Job};

/// A message lists no more columns than this.
const LISTED: usize = 8;
/// Up to this many columns are as likely separate things as one stream.
const FEW_COLUMNS: usize = 4;
/// The evidence, in nats, that unnamed columns of one size are a stream written several values to a line.
const ONE_STREAM: f64 = 5.0;

/// The columns that could hold the values: the one asked for, or those with numbers that are no index.
/// Empty if there is no table to speak of.
pub(super) fn possible(table: &Table, wanted: Option<&Column>) -> Result<Vec<usize>> {
    if let Some(Column::One(wanted)) = wanted {
        return Ok(vec![table.find(wanted)?]);
    }
    let (body, numeric) = (&table.body, table.numeric());
    let is_regular = body.len() >= 2 && mostly(&body[..body.len() - 1], |row| row.len() == table.width);
    // Far along a row of values, a counter is a flaw.
    let is_index = |column: usize| {
        (table.has_header || numeric.len() <= FEW_COLUMNS || numeric[..2].contains(&column)) && table.is_index(column)
    };
    let values: Vec<usize> = numeric.iter().copied().filter(|&column| !is_index(column)).collect();
    let is_all_counters = numeric.iter().all(|&column| table.is_index(column));
    // Beside other things, or under a name such as `id`, a counter is no generator's.
    let is_other = |column| !numeric.contains(&column) && (table.label(column).is_none() || table.has_header);
    let counters = || &numeric[usize::from(numeric.len() == 2 && table.has_header)..];
    let only_count_rows = || {
        !numeric.is_empty()
            && (numeric.len() == 1 && (table.lacks_last_column() || (0..table.width).any(is_other))
                || counters().iter().all(|&column| is_index_name(table.header(column))))
    };
    let is_split_otherwise = !table.has_header && table.has_lists(&numeric) && values.len() == table.width;
    Ok(match () {
        () if !is_regular || is_split_otherwise && table.width > 1 => Vec::new(),
        () if is_all_counters && only_count_rows() => {
            let columns = if numeric.len() == 1 { "column" } else { "columns" };
            let doubt =
                format!("the only numbers are in {columns} {}, and they count the rows", listed(table, &numeric));
            let flag = format!("--column {}", counters()[0] + 1);
            return Err(candidates::ask(doubt, [Advice::new("they are the values all the same", flag)]));
        }
        // A counter is to be tested too, though not together with its row numbers.
        () if is_all_counters => counters().to_vec(),
        () => values,
    })
}

/// Succeeds if all of these columns are to be read, row by row.
pub(super) fn confirm(table: &Table, columns: &[usize], job: &mut Job) -> Result<()> {
    if columns.len() < 2 || job.column == Some(Column::All) {
        return Ok(());
    }
    let cells = table.body_cells(columns);
    let is_bits = cells.iter().all(|cell| cell.iter().all(|byte| b"01".contains(byte)));
    let is_digits = cells.iter().all(|cell| cell.iter().all(u8::is_ascii_digit));
    if table.width == 2 && table.delimiter == Delimiter::Byte(b',') && is_digits && !is_bits && !table.has_header {
        return Err(pairs_or_decimals());
    }
    let (is_few, skips_any) = (columns.len() <= FEW_COLUMNS, !others(table, columns).is_empty());
    let is_one_stream = !table.has_header
        && !table.has_lists(columns)
        && if is_few { !skips_any && are_alike(table, columns) } else { !skips_any || are_alike(table, columns) };
    // Equal evidence leaves the choice to the user.
    let together = Candidate::new(None, if is_one_stream { ONE_STREAM } else { 0.0 });
    let alone = columns.iter().take(FEW_COLUMNS).map(|&column| Candidate::new(Some(column), 0.0));
    let doubt = format!("{} columns hold numbers: {}", columns.len(), listed(table, columns));
    candidates::choose(doubt, alone.chain([together]), |column| match column {
        Some(column) => {
            Advice::new(format!("the values are in column {}", column + 1), format!("--column {}", column + 1))
        }
        None => Advice::new("they are one stream, row by row", "--column all"),
    })?;
    if is_few && !is_bits {
        job.warnings.push(format!("read all {} columns, row by row; --column N reads just one", columns.len()));
    }
    Ok(())
}

fn pairs_or_decimals() -> Error {
    candidates::ask(
        "each line is either two integers or one number with a decimal comma",
        [
            Advice::new("the first integer is the value", "--column 1"),
            Advice::new("the second is", "--column 2"),
            Advice::new("both are", "--column all"),
            Advice::new("the commas are decimal", "--format float"),
        ],
    )
}

/// Whether the columns could be one stream, written several values to a line.
fn are_alike(table: &Table, columns: &[usize]) -> bool {
    let is_hex = |cell: &&[u8]| !is_value(cell, Notation::Decimal, table.comma) && is_numeric(cell, table.comma);
    let notation = if table.body_cells(columns).iter().any(is_hex) { Notation::Radix(16) } else { Notation::Decimal };
    let size = |&column: &usize| {
        let numbers =
            table.body_cells(&[column]).into_iter().filter_map(|cell| token::parse(cell, notation, table.comma));
        numbers.map(|number| number.float().abs()).fold(0.0, f64::max)
    };
    let (least, most) =
        columns.iter().map(size).fold((f64::INFINITY, 0.0), |(least, most), size| (size.min(least), size.max(most)));
    table.body.len() < 16 || most <= 4.0 * least
}

/// The columns that are left out, and are not empty.
pub(super) fn others(table: &Table, columns: &[usize]) -> Vec<usize> {
    (0..table.width).filter(|column| !columns.contains(column) && table.holds[*column] != Holds::Nothing).collect()
}

fn listed(table: &Table, columns: &[usize]) -> String {
    let names: Vec<String> = columns.iter().take(LISTED).map(|&column| table.name(column)).collect();
    match columns.len() - names.len() {
        0 => names.join(", "),
        more => format!("{} and {more} more", names.join(", ")),
    }
}

/// What is read and what is not, for the report's header.
pub(super) fn describe(table: &Table, columns: &[usize]) -> String {
    let read = match columns {
        [only] => format!("column {}", table.name(*only)),
        _ => format!("{} columns row by row", columns.len()),
    };
    match &others(table, columns)[..] {
        [] => read,
        [other] => format!("{read} (skipped column {})", table.name(*other)),
        others => format!("{read} (skipped columns {})", listed(table, others)),
    }
}
