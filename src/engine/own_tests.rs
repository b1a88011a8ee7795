//! The tests that a source's adapter adds to a battery.

use crate::battery::{Battery, Entry};
use crate::error::Result;
use crate::source::Source;

/// Those that the battery does not already name.
pub(super) fn entries(battery: &Battery, source: &mut Source) -> Result<Vec<Entry>> {
    let own = source.reader.adapter().map(|adapter| adapter.own_tests()).unwrap_or_default();
    let usual = if battery.is_picked { &[] } else { own.usual };
    let entries = own.essential.iter().chain(usual).map(|spec| Entry::from_spec(spec.parse()?));
    let mut entries = entries.collect::<Result<Vec<_>>>()?;
    entries.retain(|entry| battery.entries.iter().all(|named| named.label != entry.label));
    Ok(entries)
}
