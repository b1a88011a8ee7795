//! Text that is safe inside HTML and SVG.

use crate::error::printable;

/// For element content and quoted attributes alike.
pub(super) fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for c in printable(text).chars() {
        match c {
            '&' => escaped += "&amp;",
            '<' => escaped += "&lt;",
            '>' => escaped += "&gt;",
            '"' => escaped += "&quot;",
            '\'' => escaped += "&#39;",
            // XML forbids these two outright.
            '\u{fffe}' | '\u{ffff}' => escaped.push(char::REPLACEMENT_CHARACTER),
            _ => escaped.push(c),
        }
    }
    escaped
}

pub(super) const INK: &str = "#22272e";
pub(super) const WIDTH: f64 = 460.0;

/// A drawing that stands alone as a file, and scales inside a page.
pub(super) fn svg(title: &str, height: f64, body: &str) -> String {
    let title = escape(title);
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {WIDTH} {height}\" width=\"{WIDTH}\" height=\"{height}\" \
         role=\"img\" aria-label=\"{title}\" font-family=\"Helvetica, Arial, sans-serif\" font-size=\"13\" fill=\"{INK}\">\
         <rect width=\"{WIDTH}\" height=\"{height}\" fill=\"#fff\"/>{body}</svg>\n"
    )
}

/// `anchor` is `start`, `middle` or `end`.
pub(super) fn text([x, y]: [f64; 2], anchor: &str, content: &str) -> String {
    format!("<text x=\"{x:.1}\" y=\"{y:.1}\" text-anchor=\"{anchor}\">{}</text>", escape(content))
}

pub(super) fn stroke(path: &str, colour: &str, width: f64, attributes: &str) -> String {
    format!("<path d=\"{path}\" fill=\"none\" stroke=\"{colour}\" stroke-width=\"{width:.2}\" {attributes}/>")
}

/// Makes a round dot of each step in a [`dot_path`].
pub(super) const ROUND: &str = "stroke-linecap=\"round\" stroke-linejoin=\"round\"";

/// One path holds thousands of dots in a fifth of the space that circles would take.
pub(super) fn dot_path(points: impl IntoIterator<Item = [f64; 2]>) -> String {
    points.into_iter().map(|[x, y]| format!("M{x:.1} {y:.1}h.1")).collect()
}

pub(super) fn line_path(points: impl IntoIterator<Item = [f64; 2]>) -> String {
    let step = |(index, [x, y]): (usize, [f64; 2])| format!("{}{x:.1} {y:.1}", if index == 0 { 'M' } else { 'L' });
    points.into_iter().enumerate().map(step).collect()
}
