use ldic::{Gf, Inapplicable, Scheme, Search, Subcode, Task};

/// One sum for each two receivers that know each other. The planner time-shares them.
pub struct Pairs;

impl Scheme<Gf> for Pairs {
    fn name(&self) -> &'static str {
        "pairs"
    }

    fn summary(&self) -> &'static str {
        "one sum for two receivers that know each other"
    }

    fn subcodes(&self, task: &Task<Gf>, _: &Search) -> Result<Vec<Subcode<Gf>>, Inapplicable> {
        let digraph = task.digraph();
        let pairs = digraph.arcs().filter(|&(i, j)| i < j && digraph.has_arc(j, i));
        let sums: Vec<_> = pairs.map(|(i, j)| Subcode::clique(task.field(), &[i, j])).collect();
        if sums.is_empty() { Err(Inapplicable::new("no two know each other")) } else { Ok(sums) }
    }
}
