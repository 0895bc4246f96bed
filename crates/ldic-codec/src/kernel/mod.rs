//! The inner loops: sums of byte slices, with or without coefficients.

#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
#[macro_use]
mod sweep;
mod loops;
#[cfg(target_arch = "aarch64")]
mod neon;
mod operands;
mod portable;
#[cfg(test)]
mod tests;
#[cfg(target_arch = "x86_64")]
mod x86;

pub(crate) use self::loops::Kernel;
pub use self::operands::Tables;
pub(crate) use self::operands::{Arithmetic, Input, MAX_OUTPUTS, Store, Table};

impl Kernel {
    /// All of them, the fastest first.
    fn all() -> impl Iterator<Item = Self> {
        let vector = cfg_select! {
            target_arch = "x86_64" => x86::kernels(),
            target_arch = "aarch64" => neon::kernels(),
            _ => std::iter::empty(),
        };
        vector.chain([Self::PORTABLE])
    }

    pub(crate) fn best() -> Self {
        Self::all().next().unwrap_or(Self::PORTABLE)
    }
}
