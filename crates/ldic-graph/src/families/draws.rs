//! Random numbers. `docs/problems.md` gives the draws, and papers cite the seeds: never change them.

/// SplitMix64, written out because a crate's generator may change between its releases.
pub(super) struct Draws(pub(super) u64);

impl Draws {
    /// A multiple of 2⁻⁵³, at least 0 and below 1.
    fn uniform(&mut self) -> f64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let z = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let z = (z ^ z >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((z ^ z >> 31) >> 11) as f64 / (1u64 << 53) as f64
    }

    pub(super) fn happens(&mut self, probability: f64) -> bool {
        self.uniform() < probability
    }

    /// `⌈exp(10 + Z)⌉` for a standard normal `Z`, by Box and Muller's method. Unlike the platform's
    /// own functions, those of `libm` round alike everywhere.
    pub(super) fn file_size(&mut self) -> u64 {
        let radius = (-2.0 * libm::log(1.0 - self.uniform())).sqrt();
        let normal = radius * libm::cos(std::f64::consts::TAU * self.uniform());
        libm::exp(10.0 + normal).ceil() as u64
    }
}
