//! A page that holds all it needs. Whatever is passed in is text, and is escaped here.

use super::markup::escape;
use super::{Figure, Row, Tone, table};

/// Even a slip in escaping could fetch nothing.
const POLICY: &str = "default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'";

#[derive(Debug)]
pub(crate) struct Page {
    title: String,
    pub(super) body: String,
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

    /// Columns after the first are right-aligned. If they are too wide for a phone, each row becomes a few lines there.
    pub(crate) fn table(&mut self, header: &[&str], rows: impl IntoIterator<Item = impl Into<Row>>) {
        let rows: Vec<Row> = rows.into_iter().map(Into::into).collect();
        self.body += &table::table(header, &rows);
    }

    /// What `fill` adds stays hidden until the reader opens it.
    pub(crate) fn folded(&mut self, title: &str, fill: impl FnOnce(&mut Self)) {
        self.body += &format!("<details><summary>{}</summary>\n", escape(title));
        fill(self);
        self.body += "</details>\n";
    }

    pub(crate) fn figures(&mut self, figures: impl IntoIterator<Item = Figure>) {
        self.body += "<div class=\"figures\">\n";
        for figure in figures {
            self.body += &figure.element();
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
