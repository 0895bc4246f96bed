use ldic_code::Certificate;

/// The optimum of a lower-bound program at one budget.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Converse {
    /// A line that is as high at the budget as the program allows.
    pub certificate: Certificate,
    /// A hint at who would read what in a code that met the bound: for sets of readers, as bit
    /// masks over the members, the size of what exactly they read.
    pub pattern: Vec<(u32, f64)>,
}
