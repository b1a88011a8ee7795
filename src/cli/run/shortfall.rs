//! A pipe that ends early. Its producer may have crashed, and the verdict alone would not show that.

use super::Args;
use crate::battery::Settings;
use crate::notation::amount::grouped;
use crate::results::{Ending, Results};

/// What `--limit` can leave unread, by cutting a value in two.
const LONGEST_TAIL: u64 = 8;

/// `settings` are the battery's own, before a short input has taken away its size.
pub(super) fn warning(args: &Args, settings: Settings, found: &Results) -> Option<String> {
    let is_pipe = args.exec.is_some() || args.source.inputs().iter().any(|input| !input.is_regular_file());
    let is_at_limit = args.tests.limit.is_some_and(|limit| found.bytes + LONGEST_TAIL >= limit);
    if found.ending != Ending::EndOfInput || !is_pipe || is_at_limit || found.source.shape.tallied.is_some() {
        return None;
    }
    let battery = format!("the battery '{}'", found.battery);
    let wanted = match (args.tests.count, settings.values) {
        (Some(size), _) | (None, Some(size)) if found.values >= size => return None,
        (Some(count), _) => format!("--count asks for {}", grouped(count)),
        (None, Some(size)) => format!("{battery} reads {}", grouped(size)),
        (None, None) if args.tests.battery.is_some() => format!("{battery} would read more"),
        (None, None) => format!("a test needs {}", grouped(found.results.iter().filter_map(|one| one.needs).max()?)),
    };
    let advice = if args.at_least.is_some() { "" } else { "; --at-least N makes a short stream inconclusive" };
    Some(format!("{} ended after {} values, and {wanted}{advice}", found.source.name, grouped(found.values)))
}
