//! Text whose words are the numbers: a list, a column or a table.

use super::columns::Columns;
use super::cursor::Comments;
use super::dialect::is_numeric;
use super::dieharder::Header;
use super::layout::{Layout, Survey};
use super::rows::Rows;
use super::scanner::{Labels, Scanner};
use super::spelling::Spelling;
use super::table::Table;
use super::token::{Comma, Notation};
use super::{Text, base64, choice, digits, label_search, labels, row, shapes, spelt, summary};
use crate::error::{Result, bail};
use crate::input::candidates::{Advice, advising};
use crate::input::number::Numbers;
use crate::input::stream::Stream;
use crate::input::text_file::shown;
use crate::input::values::{self, Expect};
use crate::input::{Bounds, Decoded, Format, InputOptions, Job};

pub(super) fn open<'a>(text: Text<'a>, job: &mut Job) -> Result<Decoded<'a>> {
    let options = &InputOptions { column: job.column.clone(), ..job.options.clone() };
    let Text { mut cursor, comments, top, is_field } = text;
    if top.is_empty() && comments.count > 0 && cursor.stream.ended_by_itself()? {
        bail!("the input holds no values, since every line is a comment; if they hold values, take off the mark");
    }
    let survey = Survey::new(&top, &comments.last, options, is_field);
    if let Some(plan) = shapes::recognise(&top, survey.as_ref().ok(), job)? {
        job.note_lines(comments.count, "comment");
        return shapes::open(plan, cursor, job);
    }
    if let Some(plan) = label_search::find(&top, job)? {
        job.note_lines(comments.count, "comment");
        return labels::open(plan, cursor, &top, job);
    }
    let survey = survey?;
    let (table, columns) = (&survey.table, &survey.columns[..]);
    choice::confirm(table, columns, job)?;
    let mut layout = survey.layout(options);
    // Counts such as 10 and 11 only look like bits.
    let may_be_counts = || options.format.is_none() && table.body.iter().flatten().all(|cell| cell.len() <= 4);
    if job.opening.dist.is_some()
        && matches!(layout.notation, Notation::Digits(2) | Notation::Radix(2))
        && may_be_counts()
    {
        layout.notation = Notation::Decimal;
    }
    let titles: Vec<&[u8]> = layout.titles.iter().map(|line| line.text()).collect();
    let header = Header::find(&titles, job.options.format)?;
    if header.is_some() {
        job.note("Dieharder text");
    } else {
        job.note(if table.is_base64(columns) { "base64" } else { layout.notation.name() });
        account_for_top(&layout, table, &comments, cursor.line(), job);
    }
    if table.width > 1 && !columns.is_empty() {
        job.note(choice::describe(table, columns));
    }
    match table.comma {
        Comma::Separator => {}
        Comma::Decimal => job.note("decimal commas"),
        Comma::Thousands => job.note("commas between thousands"),
        Comma::AfterDots => job.note("dots between thousands"),
    }
    job.warnings.extend(other_reading(&layout, options));
    // It is spent, and says nothing about what the cells may spell.
    job.column = None;
    cursor.advance(layout.start);
    let notation = layout.notation;
    if layout.pockets.is_some() {
        job.note("00 as -1");
    }
    let spelling = Spelling { notation, vocabulary: layout.pockets, widths: layout.widths };
    match layout.selection {
        Some(selection) if table.is_base64(columns) => {
            spelt::open(spelt::stream(base64::Cells(Rows::new(cursor, selection))), job)
        }
        Some(selection) => {
            let numbers = Columns::new(Rows::new(cursor, selection), spelling, table.has_lists(columns));
            decode(numbers, notation, header, job)
        }
        None => decode(Scanner::new(cursor, spelling, table.comma, layout.labels), notation, header, job),
    }
}

/// A warning, where the notation was a guess that changes what is tested.
fn other_reading(layout: &Layout, options: &InputOptions) -> Option<String> {
    /// `xxd -p` wraps its lines here.
    const DUMP_WIDTH: usize = 60;
    let could_be_tokens = layout.widths.is_some_and(|widths| widths.usual != DUMP_WIDTH && widths.usual <= 128);
    let (guess, advice) = match layout.notation {
        Notation::Radix(8) => {
            ("read the numbers as octal, since none has an 8 or a 9", Advice::new("they are decimal", "--format int"))
        }
        Notation::Digits(16) if could_be_tokens && options.format.is_none() => (
            "read the hex strings as the bytes that they spell",
            Advice::new("they are tokens, to be checked for duplicates and fixed parts", "--format tokens"),
        ),
        _ => return None,
    };
    (!options.verbatim).then(|| advising(guess, [advice]))
}

/// Names what stands above the values. `first_line` is the number of the top's first line.
fn account_for_top(layout: &Layout, table: &Table, comments: &Comments, first_line: u64, job: &mut Job) {
    job.note_lines(comments.count + layout.comments, "comment");
    job.note_lines(layout.titles.len(), "header");
    // Columns are named after the last header, so only without them must it be quoted.
    if let (Some(last), Some(note), None) = (layout.titles.last(), job.notes.last_mut(), &layout.selection) {
        *note += &format!(" ({}'{}')", if layout.titles.len() > 1 { "the last " } else { "" }, shown(last.text()));
    }
    match layout.labels {
        Labels::None => {}
        Labels::InBrackets => job.note("skipped R's row labels"),
        Labels::FirstItems => job.note("skipped the first item of each list, which counts them"),
    }
    // A header with a number in it may be a damaged row.
    let has_number = |line: &[u8]| {
        let is_number = |word: &&[u8]| word.iter().any(u8::is_ascii_digit) && is_numeric(word, Comma::Separator);
        let is_mostly_digits =
            |word: &&[u8]| 3 * word.iter().filter(|byte| matches!(byte, b'0'..=b'9' | b'.')).count() >= 2 * word.len();
        let words = row::Delimiter::Punctuation.cells(line);
        words.iter().any(is_number) || words.iter().filter(|word| is_mostly_digits(word)).count() == 1
    };
    // So may a second line of the table's shape.
    let full =
        layout.titles.iter().filter(|line| table.width > 1 && table.delimiter.cells(line.text()).len() == table.width);
    let second = full.filter(|line| !summary::is_rule(line.text())).skip(1).last().map(|line| line.index);
    let doubtful: Vec<_> =
        layout.titles.iter().filter(|line| has_number(line.text()) || Some(line.index) == second).collect();
    if let Some(last) = doubtful.last() {
        let others = match doubtful.len() - 1 {
            0 => String::new(),
            more => format!(", and {more} more above it"),
        };
        let line = first_line + last.index as u64;
        job.warnings.push(format!("line {line}: skipped '{}' as a header{others}", shown(last.text())));
    }
}

fn decode<'a>(
    numbers: impl Numbers + 'a,
    notation: Notation,
    header: Option<Header>,
    job: &mut Job,
) -> Result<Decoded<'a>> {
    match (notation, header) {
        (Notation::Digits(16), _) => spelt::open(Stream::new(digits::Bytes::new(numbers)), job),
        (Notation::Digits(2), _) => values::open(numbers, job, Expect::Within(Bounds::Bits(1))),
        (_, Some(header)) => values::open(header.count_on(numbers), job, header.expect),
        _ if job.options.format == Some(Format::Int) => values::open(numbers, job, Expect::Integers),
        _ => values::open(numbers, job, Expect::Either),
    }
}
