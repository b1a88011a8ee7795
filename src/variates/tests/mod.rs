mod tails;

use std::sync::Arc;

use super::{Law, distribution};

fn law(spec: &str) -> Arc<dyn Law> {
    distribution(&spec.parse().unwrap(), None).unwrap().law()
}
