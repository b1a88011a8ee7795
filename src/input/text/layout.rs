//! Works out, from the top of a text, where its values start and which cells hold them.

use super::choice;
use super::dialect::{self, is_numeric, is_value};
use super::row::Delimiter;
use super::rows::Selection;
use super::scanner::Labels;
use super::spelling::Widths;
use super::table::{Holds, Table};
use super::token::{self, Comma, Notation};
use super::top::{self, Line, MOST_TITLE_LINES};
use super::trend::Trend;
use super::vocabulary::Vocabulary;
use crate::error::{Result, bail};
use crate::input::{Column, InputOptions};

/// The top of a text, cut into cells.
pub(super) struct Survey<'t> {
    /// With the comments.
    all: Vec<Line<'t>>,
    /// Titles, headers and data: one for each row of the table.
    content: Vec<Line<'t>>,
    body: Vec<&'t [u8]>,
    /// Every row begins with a comment's mark.
    is_marked: bool,
    is_field: bool,
    has_numbered_lists: bool,
    pub table: Table<'t>,
    /// Those that could hold the values. Empty if there is no table to speak of.
    pub columns: Vec<usize>,
}

#[derive(Debug)]
pub(super) struct Layout<'t> {
    /// The titles and headers above the values.
    pub titles: Vec<Line<'t>>,
    /// How many comments are among them.
    pub comments: usize,
    /// Where the values start.
    pub start: usize,
    pub notation: Notation,
    pub widths: Option<Widths>,
    /// If the numbers are those of a roulette wheel.
    pub pockets: Option<Vocabulary>,
    /// `None` if every number is a value.
    pub selection: Option<Selection>,
    pub labels: Labels,
}

impl<'t> Survey<'t> {
    /// `comment` is the last one above `top`. The numbers of a field are never columns.
    pub(super) fn new(top: &'t [u8], comment: &[u8], options: &InputOptions, is_field: bool) -> Result<Self> {
        let all = top::lines(top);
        let (comments, mut content): (Vec<Line>, Vec<Line>) = all.iter().partition(|line| line.is_comment());
        let texts = |lines: &[Line<'t>]| lines.iter().map(|line| line.text()).collect::<Vec<_>>();
        let is_row = |line: &Line| token::after_mark(line.text()).first().is_some_and(u8::is_ascii_alphanumeric);
        let is_marked =
            top::body(&texts(&content)).is_empty() && comments.iter().filter(|line| is_row(line)).count() > 8;
        let mut lines = texts(&content);
        if is_marked {
            content = all.iter().copied().filter(|line| !line.is_comment() || is_row(line)).collect();
            lines = texts(&content).into_iter().map(token::after_mark).collect();
        }
        let is_above = |line: &&Line| content.first().is_some_and(|first| line.start < first.start);
        let comment = comments.iter().rfind(is_above).map_or(comment, Line::text);
        let body = top::body(&lines);
        let is_list = lines.iter().take(MOST_TITLE_LINES).any(|line| opens_list(line));
        let table = tabulate(&lines, &body, comment, is_list, options);
        let columns = match &options.column {
            Some(Column::One(_)) if is_list && body.len() < 2 => bail!("--column is for tables, and this is a list"),
            Some(Column::All) | None if is_list || is_field => Vec::new(),
            _ if body.is_empty() => Vec::new(),
            column => choice::possible(&table, column.as_ref())?,
        };
        Ok(Self {
            all,
            content,
            body,
            is_marked,
            is_field,
            has_numbered_lists: has_numbered_lists(top),
            table,
            columns,
        })
    }

    /// Where the first row starts that has a number in this column.
    pub(super) fn start_of(&self, column: usize) -> usize {
        let is_row = |&(index, line): &(usize, &Line)| {
            let cell = self.table.delimiter.cells(line.text()).get(column).copied();
            cell.is_some_and(|cell| !cell.is_empty()) && !self.table.is_heading(index, &[column], Notation::Decimal)
        };
        self.content.iter().enumerate().find(is_row).map_or(0, |(_, line)| line.start)
    }

    /// For reading `self.columns`, or every number if there are none.
    pub(super) fn layout(&self, options: &InputOptions) -> Layout<'t> {
        let (table, comma) = (&self.table, self.table.comma);
        let is_everything = self.columns.len() == table.width
            && table.delimiter != Delimiter::Punctuation
            && !(table.delimiter == Delimiter::Byte(b',') && comma == Comma::AfterDots)
            && !table.has_side_notes
            && !self.is_marked;
        let selection = (!self.columns.is_empty() && !is_everything).then(|| table.select(self.columns.clone()));
        let selection = selection.map(|selection| Selection {
            begins_with_text: selection.begins_with_text || self.is_marked && !selection.columns.contains(&0),
            label: (table.delimiter.merges() && options.column.is_none())
                .then(|| table.label(0))
                .flatten()
                .map(Vec::from),
            ..selection
        });
        let tokens: Vec<&[u8]> = match &selection {
            Some(selection) => table.body_words(&selection.columns),
            None => self.body.iter().flat_map(|line| words(line, comma)).collect(),
        };
        let notation = dialect::notation(&tokens, options.format, comma);
        let is_title = |(index, line): &(usize, &Line)| match &selection {
            Some(selection) => table.is_heading(*index, &selection.columns, notation),
            None => is_title(line.text(), notation, comma) || table.has_numbered_heading() && *index == 0,
        };
        let titles = Some(self.content.iter().enumerate().take_while(is_title).count()).filter(|_| !self.is_field);
        // If nothing else is found, the first line gets the complaint.
        let titles = titles.filter(|&titles| titles <= MOST_TITLE_LINES && titles < self.content.len()).unwrap_or(0);
        let first = self.content.get(titles);
        let above = &self.all[..self.all.partition_point(|line| first.is_some_and(|first| line.start < first.start))];
        let is_row = |line: &&Line| {
            line.is_comment() && selection.as_ref().is_some_and(|selection| selection.takes_marked(line.text()))
        };
        let above = above.len() - above.iter().rev().take_while(is_row).count();
        Layout {
            titles: self.content[..titles].to_vec(),
            comments: above - titles,
            start: self.all.get(above).map_or(0, |line| line.start),
            notation,
            widths: Widths::of(&tokens, notation),
            pockets: Vocabulary::of_roulette(&tokens)
                .filter(|_| notation == Notation::Decimal && options.format.is_none()),
            selection,
            labels: match first.is_some_and(|line| has_row_label(line.text())) {
                true => Labels::InBrackets,
                false if self.has_numbered_lists && self.columns.is_empty() => Labels::FirstItems,
                false => Labels::None,
            },
        }
    }
}

fn tabulate<'t>(
    lines: &[&'t [u8]],
    body: &[&'t [u8]],
    comment: &[u8],
    is_list: bool,
    options: &InputOptions,
) -> Table<'t> {
    let by_punctuation = || Table::new(lines, body, comment, Delimiter::Punctuation, Comma::Separator);
    if is_list {
        return by_punctuation();
    }
    let has_commas = lines.first().is_none_or(|line| line.contains(&b','));
    let commas_split = matches!(&options.column, Some(Column::One(name)) if name != "1" && has_commas);
    let (delimiter, comma) = dialect::separators(body, options.format, commas_split);
    let table = Table::new(lines, body, comment, delimiter, comma);
    // In `<1,2,3>` or `sample 1,2,3`, a value touches what is none.
    let hides_value = |column: usize| {
        let cells = table.body_cells(&[column]).into_iter().flat_map(|cell| Delimiter::Punctuation.cells(cell));
        let trend = Trend::of(cells, comma);
        table.holds[column] == Holds::Mixture && !trend.is_index("")
    };
    let is_mixed = !table.has_header && comma == Comma::Separator && (0..table.width).any(hides_value);
    if is_mixed { by_punctuation() } else { table }
}

/// Whether each inner list begins with a row number or a time, as in `[[0, 0.84], [1, 0.39]]`.
fn has_numbered_lists(top: &[u8]) -> bool {
    const LEAST_LISTS: usize = 12;
    let lists: Vec<Vec<&[u8]>> = top::inner_lists(top).map(|list| token::items(list).collect()).collect();
    let counts = |at: usize| Trend::of(lists.iter().map(|list| list[at]), Comma::Separator).is_index("");
    lists.len() >= LEAST_LISTS && lists.iter().all(|list| (2..=4).contains(&list.len())) && counts(0) && !counts(1)
}

/// R prints `[17]` before the values of each line.
pub(super) fn has_row_label(line: &[u8]) -> bool {
    line.starts_with(b"[1] ") && !line.contains(&b',')
}

/// `[0.5,`, a lone `[`, or `array([`, but not a title such as `[results]`.
fn opens_list(line: &[u8]) -> bool {
    let line = line.trim_ascii_start();
    let rest =
        [&b"["[..], b"(", b"{", b"array(", b"c(", b"vec!["].iter().find_map(|opening| line.strip_prefix(*opening));
    let is_item = |word: &[u8]| is_numeric(word, Comma::Separator) || word.starts_with(b"np.");
    rest.is_some_and(|rest| Comma::Separator.words(rest).take(2).all(is_item))
}

/// The words that could be values.
fn words(line: &[u8], comma: Comma) -> impl Iterator<Item = &[u8]> {
    comma.words(line).filter(|word| !word.starts_with(b"np.") && !matches!(*word, b"array" | b"c" | b"vec!"))
}

/// A line of words, as opposed to a line of values with a mistake in it.
fn is_title(line: &[u8], notation: Notation, comma: Comma) -> bool {
    let all: Vec<&[u8]> = if opens_list(line) { Vec::new() } else { comma.words(line).collect() };
    let is_word = |word: &[u8]| !is_value(word, notation, comma) && !token::is_missing(word);
    let names = all.iter().filter(|word| is_word(word) && !token::is_damaged_number(word)).count();
    names > 0 && 4 * all.iter().filter(|word| is_word(word)).count() >= all.len()
}
