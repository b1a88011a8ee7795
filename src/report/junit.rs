//! junit.

pub(crate) fn render(_report: &super::Report) -> String {
    String::new()
}
