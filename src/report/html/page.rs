//! A page that holds all it needs. Whatever is passed in is text, and is escaped here.

use super::markup::escape;

/// Even a slip in escaping could fetch nothing.
const POLICY: &str = "default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'";

/// A plot, with a line on how to read it.
#[derive(Debug, Clone)]
pub(crate) struct Figure {
    pub(super) name: String,
    pub(super) title: String,
    pub(super) caption: String,
    pub(super) svg: String,
}

impl Figure {
    /// A file name and its SVG, which keeps the caption as its description.
    pub(crate) fn into_file(self) -> (String, String) {
        let about = format!("><title>{}</title><desc>{}</desc>", escape(&self.title), escape(&self.caption));
        (format!("{}.svg", self.name), self.svg.replacen('>', &about, 1))
    }
}

/// The colour of a verdict, or of a row's last cell.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Tone {
    Plain,
    Good,
    Doubtful,
    Bad,
    Muted,
}

impl Tone {
    fn class(self) -> &'static str {
        match self {
            Self::Plain => "plain",
            Self::Good => "good",
            Self::Doubtful => "doubtful",
            Self::Bad => "bad",
            Self::Muted => "muted",
        }
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Row {
    pub cells: Vec<String>,
    /// Small print under the first cell.
    pub note: String,
    pub tone: Tone,
}

impl From<Vec<String>> for Row {
    fn from(cells: Vec<String>) -> Self {
        Self { cells, note: String::new(), tone: Tone::Plain }
    }
}

#[derive(Debug)]
pub(crate) struct Page {
    title: String,
    body: String,
}

impl Page {
    pub(crate) fn new(title: &str) -> Self {
        let title = escape(title);
        Self { body: format!("<h1>{title}</h1>\n"), title }
    }

    pub(crate) fn banner(&mut self, tone: Tone, word: &str, text: &str) {
        self.body +=
            &format!("<p class=\"banner {}\"><strong>{}</strong> {}</p>\n", tone.class(), escape(word), escape(text));
    }

    pub(crate) fn facts<'a>(&mut self, facts: impl IntoIterator<Item = (&'a str, String)>) {
        let fact = |(name, text): (&str, String)| format!("<dt>{}</dt><dd>{}</dd>", escape(name), escape(&text));
        self.body += &format!("<dl>{}</dl>\n", facts.into_iter().map(fact).collect::<String>());
    }

    pub(crate) fn heading(&mut self, text: &str) {
        self.body += &format!("<h2>{}</h2>\n", escape(text));
    }

    pub(crate) fn paragraph(&mut self, text: &str) {
        self.body += &format!("<p>{}</p>\n", escape(text));
    }

    /// Columns after the first are right-aligned.
    pub(crate) fn table(&mut self, header: &[&str], rows: impl IntoIterator<Item = impl Into<Row>>) {
        let header: String = header.iter().map(|title| format!("<th>{}</th>", escape(title))).collect();
        self.body += &format!("<div class=\"table\"><table><thead><tr>{header}</tr></thead><tbody>\n");
        for Row { cells, mut note, tone } in rows.into_iter().map(Into::into) {
            self.body += &format!("<tr class=\"{}\">", tone.class());
            for cell in cells {
                let small = if note.is_empty() { String::new() } else { format!("<small>{}</small>", escape(&note)) };
                self.body += &format!("<td>{}{small}</td>", escape(&cell));
                note.clear();
            }
            self.body += "</tr>\n";
        }
        self.body += "</tbody></table></div>\n";
    }

    pub(crate) fn figures(&mut self, figures: impl IntoIterator<Item = Figure>) {
        self.body += "<div class=\"figures\">\n";
        for Figure { name, title, caption, svg } in figures {
            let [name, title, caption] = [name, title, caption].map(|text| escape(&text));
            self.body +=
                &format!("<figure id=\"{name}\"><h3>{title}</h3>{svg}<figcaption>{caption}</figcaption></figure>\n");
        }
        self.body += "</div>\n";
    }

    pub(super) fn script(&mut self, source: &'static str) {
        self.body += &format!("<script>\n{source}</script>\n");
    }

    pub(crate) fn finish(self) -> String {
        let (Self { title, body }, style, version) = (self, include_str!("page.css"), env!("CARGO_PKG_VERSION"));
        format!(
            "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
             <meta http-equiv=\"Content-Security-Policy\" content=\"{POLICY}\">\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
             <link rel=\"icon\" href=\"data:,\">\n<title>{title}</title>\n<style>\n{style}</style>\n</head>\n\
             <body>\n{body}<footer>rngbattery {version}</footer>\n</body>\n</html>\n"
        )
    }
}
