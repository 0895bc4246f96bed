//! The versions of the broadcast format.

use ldic_code::LinearCode;

/// The latest version of the broadcast format that this release reads and writes.
pub const FORMAT_VERSION: u32 = 2;

/// The earliest version that holds the code, so that earlier releases read all that they can.
pub(crate) fn least_version(code: &LinearCode) -> u32 {
    if code.is_uniform() { 1 } else { 2 }
}
