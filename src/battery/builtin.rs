//! The batteries embedded in the binary.

macro_rules! embedded {
    ($($name:literal),*) => { [$(($name, include_str!(concat!("../../batteries/", $name, ".yaml")))),*] };
}

const BATTERIES: &[(&str, &str)] =
    &embedded!("textbook", "quick", "standard", "full", "deep", "apps", "nist", "diehard", "fips");

#[cfg(feature = "cli")]
pub(crate) const DEFAULT: &str = "standard";

pub(crate) fn names() -> impl Iterator<Item = &'static str> {
    BATTERIES.iter().map(|(name, _)| *name)
}

pub(crate) fn text(name: &str) -> Option<&'static str> {
    BATTERIES.iter().find(|(known, _)| *known == name).map(|(_, text)| *text)
}
