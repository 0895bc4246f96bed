use ldic_code::Code;

/// The two sides of Lemma 6.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SingleQueries {
    /// The number of symbols that exactly one receiver reads.
    pub count: usize,
    /// `M(2β − N·r_avg)`, or zero if that is negative. It is at most `count`.
    pub bound: usize,
}

/// Lemma 6, for any code. Symbols that nobody reads do not count towards `β`.
#[doc(alias = "Lemma 6")]
pub fn single_queries(code: &impl Code) -> SingleQueries {
    let readers = readers(code);
    let read = readers.iter().filter(|&&count| count > 0).count();
    SingleQueries {
        count: readers.iter().filter(|&&count| count == 1).count(),
        bound: (2 * read).saturating_sub(readers.iter().sum()),
    }
}

/// How many receivers read each symbol.
pub(super) fn readers(code: &impl Code) -> Vec<usize> {
    let mut readers = vec![0; code.length()];
    code.queries().iter().flatten().for_each(|symbol| readers[symbol.index()] += 1);
    readers
}
