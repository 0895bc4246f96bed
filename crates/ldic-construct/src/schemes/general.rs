use ldic_field::Field;

use crate::Inapplicable;
use crate::task::{Demands, Task};

/// The demands of a problem outside the paper's case, in which other schemes find the same codes.
pub(super) fn general<F: Field>(task: &Task<F>) -> Result<&Demands, Inapplicable> {
    match task.is_unicast() {
        true => Err(Inapplicable::new("each receiver wants just its own message, of size 1")),
        false => Ok(task.demands()),
    }
}
