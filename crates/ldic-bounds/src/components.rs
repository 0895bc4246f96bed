use ldic_core::Search;
use ldic_graph::Digraph;

/// The strong components from the smallest, each with a share by size of the time that is left
/// when its turn comes.
pub(crate) fn timed_components(
    digraph: &Digraph,
    search: &Search,
) -> impl Iterator<Item = (Vec<usize>, Search)> {
    let mut components = digraph.components();
    components.sort_by_key(Vec::len);
    let mut left = digraph.order();
    components.into_iter().map(move |members| {
        let search = search.share(members.len() as f64 / left as f64);
        left -= members.len();
        (members, search)
    })
}
