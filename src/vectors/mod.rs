//! Known-answer vectors: the outputs that a generator must give from a seed.

mod check;
mod file;

use std::fs;
use std::path::Path;

pub(crate) use check::{Agreement, Values};
pub(crate) use file::{MOST_VALUES, Vector};

use crate::error::{Error, Result, bail, printable};
use crate::input::text_file;

const LARGEST_FILE: u64 = 32 << 20;

macro_rules! embedded {
    ($($name:literal),* $(,)?) => { [$(($name, include_str!(concat!("../../vectors/", $name, ".yaml")))),*] };
}

const VECTORS: &[(&str, &str)] = &embedded!(
    "park-miller",
    "lcg",
    "lcg-classroom",
    "lcg-mmix",
    "randu",
    "drand48",
    "xorshift32",
    "xorshift32-1-21-20",
    "xorshift64",
    "xorshift128",
    "mt19937",
    "mt19937-12345",
    "mt19937-64",
    "pcg32",
    "middle-square",
    "middle-product",
    "additive",
    "countdown",
    "splitmix64",
    "xoroshiro128plus",
    "xoshiro256starstar",
    "sfc64",
    "mrg32k3a",
    "philox4x32",
    "chacha20",
);

pub(crate) fn builtin() -> Result<Vec<Vector>> {
    VECTORS.iter().map(|(name, text)| Vector::parse(name, text)).collect()
}

/// The built-in vectors, each as its name and its origin.
pub(crate) fn catalogue() -> Result<Vec<(String, String)>> {
    Ok(builtin()?.into_iter().map(|vector| (vector.name, vector.origin)).collect())
}

/// A built-in vector by name, a file, or every YAML file in a folder.
pub(crate) fn load(name_or_path: &Path) -> Result<Vec<Vector>> {
    let shown = printable(&name_or_path.to_string_lossy());
    if let Some((name, text)) = VECTORS.iter().find(|(name, _)| *name == shown) {
        return Ok(vec![Vector::parse(name, text)?]);
    }
    if !name_or_path.exists() && !shown.contains(['.', '/', '\\']) {
        return Err(Error::unknown("vector", &shown, VECTORS.iter().map(|(name, _)| *name)));
    }
    if !name_or_path.is_dir() {
        return Ok(vec![read(name_or_path)?]);
    }
    let entries = fs::read_dir(name_or_path).and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let mut paths: Vec<_> = entries.map_err(|error| Error::new(error).at(&shown))?;
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "yaml" || extension == "yml"));
    if paths.is_empty() {
        bail!("{shown}: there are no .yaml files in this folder");
    }
    paths.sort();
    paths.iter().map(|path| read(path)).collect()
}

fn read(path: &Path) -> Result<Vector> {
    Vector::parse(&printable(&path.to_string_lossy()), &text_file::read(path, LARGEST_FILE)?)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::generators::GENERATORS;

    #[test]
    fn every_deterministic_generator_has_a_vector_of_its_own_name() {
        for descriptor in GENERATORS.iter().filter(|descriptor| descriptor.name != "os") {
            let vector = load(Path::new(descriptor.name)).unwrap().remove(0);
            assert_eq!(vector.generator.unwrap().name, descriptor.name);
            assert!(!vector.origin.is_empty() && !vector.origin.contains("rngbattery"), "{}", vector.name);
        }
    }

    #[test]
    fn every_file_in_the_folder_is_embedded() {
        assert_eq!(load(&Path::new(env!("CARGO_MANIFEST_DIR")).join("vectors")).unwrap().len(), VECTORS.len());
    }
}
