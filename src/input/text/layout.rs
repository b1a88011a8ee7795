//! Works out, from the top of a text, where its values start and which cells hold them.

use super::columns::Selection;
use super::dialect::{self, is_numeric, is_value};
use super::row::{self, Delimiter};
use super::table::Table;
use super::token::{self, Comma, Notation};
use crate::error::{Result, bail};
use crate::input::{Column, Job};

/// More lines of words than this are not a title.
const MOST_TITLE_LINES: usize = 64;

#[derive(Debug)]
pub(super) struct Layout<'t> {
    /// The titles and headers above the values.
    pub titles: Vec<&'t [u8]>,
    /// Where the values start.
    pub start: usize,
    pub notation: Notation,
    pub comma: Comma,
    /// `None` if every number is a value.
    pub selection: Option<Selection>,
    pub has_row_labels: bool,
    /// Which values are read, for the report's header.
    pub note: Option<String>,
}

/// `comment` is the last one above `text`.
pub(super) fn survey<'t>(text: &'t [u8], comment: &'t [u8], job: &mut Job) -> Result<Layout<'t>> {
    let (starts, lines) = content_lines(text);
    let (format, column) = (job.options.format, job.options.column.as_ref());
    let body = body(&lines);
    let is_list = lines.iter().take(MOST_TITLE_LINES).any(|line| opens_list(line));
    let commas_split = matches!(column, Some(Column::One(name)) if name != "1" && lines.iter().take(1).all(|line| line.contains(&b',')));
    let (delimiter, comma) =
        if is_list { (Delimiter::Blanks, Comma::Separator) } else { dialect::separators(&body, format, commas_split) };

    let table = Table::new(&lines, &body, comment, delimiter, comma);
    let chosen = match column {
        Some(Column::One(_)) if is_list => bail!("--column is for tables, and this input is a list"),
        _ if is_list || body.is_empty() => None,
        column => table.choose(column, job)?,
    };
    let (note, selection) = chosen.map_or((None, None), |(note, selection)| (Some(note), selection));
    let tokens: Vec<&[u8]> = match &selection {
        Some(selection) => table.body_cells(&selection.columns),
        None => body.iter().flat_map(|line| words(line, comma)).collect(),
    };
    let notation = dialect::notation(&tokens, format, comma);
    let is_title = |(index, line): &(usize, &&[u8])| match &selection {
        Some(selection) => table.is_heading(*index, &selection.columns, notation),
        None => is_title(line, notation, comma) || table.has_numbered_heading() && *index == 0,
    };
    let titles = Some(lines.iter().enumerate().take_while(is_title).count());
    // If nothing else is found, the first line gets the complaint.
    let titles = titles.filter(|&titles| titles <= MOST_TITLE_LINES && titles < lines.len()).unwrap_or(0);
    let has_row_labels = lines.get(titles).is_some_and(|line| line.starts_with(b"[1] ") && !line.contains(&b','));
    let start = starts.get(titles).copied().unwrap_or(0);
    Ok(Layout { titles: lines[..titles].to_vec(), start, notation, comma, selection, has_row_labels, note })
}

/// The lines that are neither blank nor comments, and where each starts.
fn content_lines(text: &[u8]) -> (Vec<usize>, Vec<&[u8]>) {
    let starts = row::lines(text).scan(0, |start, line| Some(std::mem::replace(start, *start + line.len())));
    let has_content = |line: &[u8]| line.contains(&b'[') || Comma::Separator.words(line).next().is_some();
    let trimmed = row::lines(text).map(|line| {
        let indent = line.iter().take_while(|&&byte| byte == b' ').count();
        line[indent..].trim_ascii_end()
    });
    starts.zip(trimmed).filter(|(_, line)| has_content(line) && !token::is_comment(line)).unzip()
}

/// Lines that are surely data: the later ones of those with numbers.
fn body<'t>(lines: &[&'t [u8]]) -> Vec<&'t [u8]> {
    let has_number = |line: &&[u8]| Comma::Separator.words(line).any(|word| is_numeric(word, Comma::Separator));
    let mut body: Vec<&[u8]> = lines.iter().copied().filter(has_number).collect();
    // A few long lines may have only one title among them.
    let longest = body.iter().map(|line| line.len()).max().unwrap_or(0);
    let first_long = body.iter().position(|line| line.len() > 200 && 2 * line.len() > longest);
    body.split_off(first_long.filter(|_| body.len() < 8).unwrap_or(body.len() / 2).min(MOST_TITLE_LINES))
}

/// `[0.5,`, a lone `[`, or `array([`, but not a title such as `[results]`.
fn opens_list(line: &[u8]) -> bool {
    let line = line.trim_ascii_start();
    let rest = [&b"["[..], b"(", b"array(", b"c("].iter().find_map(|opening| line.strip_prefix(*opening));
    let is_item = |word: &[u8]| is_numeric(word, Comma::Separator) || word.starts_with(b"np.");
    rest.is_some_and(|rest| Comma::Separator.words(rest).take(2).all(is_item))
}

/// The words that could be values.
fn words(line: &[u8], comma: Comma) -> impl Iterator<Item = &[u8]> {
    comma.words(line).filter(|word| !word.starts_with(b"np.") && !matches!(*word, b"array" | b"c"))
}

/// A line of words, as opposed to a line of values with a mistake in it.
fn is_title(line: &[u8], notation: Notation, comma: Comma) -> bool {
    let all: Vec<&[u8]> = if opens_list(line) { Vec::new() } else { comma.words(line).collect() };
    let is_word = |word: &[u8]| !is_value(word, notation, comma) && !token::is_missing(word);
    match all[..] {
        [] => false,
        [only] => is_word(only) && !token::starts_with_digit(only),
        _ => 4 * all.iter().filter(|word| is_word(word)).count() >= all.len(),
    }
}
