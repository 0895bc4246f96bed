//! Rings: cliques that together need one symbol fewer than there are cliques.
//!
//! In a *ring*, each message of each clique is known to all the members of some other clique, its
//! *backer*. Let a clique's *form* be the sum of its own messages less those that it backs. Each
//! member can decode from its clique's form, and the forms add up to zero, so one is free. A
//! directed cycle is a ring of single receivers.

use ldic_core::Search;
use ldic_field::{Field, SparseVector};
use ldic_graph::{Digraph, VertexSet, vertex_set};

/// Two or more cliques, each of whose messages has a backer among them.
#[derive(Clone, Debug)]
pub struct Ring {
    cliques: Vec<Vec<usize>>,
    /// The backer of each member, in the order of [`slots`](Self::slots).
    backers: Vec<usize>,
}

impl Ring {
    /// `None` unless every message has a backer. The members of each clique must know each other.
    pub fn new(digraph: &Digraph, cliques: Vec<Vec<usize>>) -> Option<Self> {
        let count = cliques.len();
        // Looking backward first finds the neighbour in a cycle, which keeps its symbols short.
        let backer = |place: usize, message: usize| {
            let mut others = (1..count).map(|back| (place + count - back) % count);
            others.find(|&other| {
                cliques[other].iter().all(|&member| digraph.has_arc(member, message))
            })
        };
        let members = cliques
            .iter()
            .enumerate()
            .flat_map(|(place, clique)| clique.iter().map(move |&message| (place, message)));
        let backers =
            members.map(|(place, message)| backer(place, message)).collect::<Option<_>>()?;
        (count > 1).then_some(Self { cliques, backers })
    }

    /// The cliques.
    pub fn cliques(&self) -> &[Vec<usize>] {
        &self.cliques
    }

    /// Each member of each clique in turn, with the number of its clique.
    pub fn slots(&self) -> impl Iterator<Item = (usize, usize)> {
        self.cliques
            .iter()
            .enumerate()
            .flat_map(|(place, clique)| clique.iter().map(move |&member| (member, place)))
    }

    /// Each clique's form, as a vector over the [`slots`](Self::slots).
    pub fn forms<F: Field>(&self, field: &F) -> Vec<SparseVector<F>> {
        let mut forms = vec![Vec::new(); self.cliques.len()];
        for (slot, ((_, place), &backer)) in self.slots().zip(&self.backers).enumerate() {
            forms[place].push((slot, field.one()));
            forms[backer].push((slot, field.neg(field.one())));
        }
        forms
    }
}

/// Packs cliques, each with the number of times that it is available, into small rings. Returns
/// the rings with their numbers of uses, and lowers the counts to what is left.
pub fn pack_rings(
    digraph: &Digraph,
    cliques: &mut [(Vec<usize>, usize)],
    search: &Search,
) -> Vec<(Ring, usize)> {
    if digraph.order() > 64 && search.is_over() {
        return Vec::new();
    }
    let mut packing = Packing::new(digraph, cliques);
    packing.take_cycles(search);
    let mut core = packing.core(packing.available());
    while !search.is_over()
        && let Some(ring) = packing.grow(&core, search)
    {
        packing.take(ring);
        core.intersect_with(&packing.available());
        core = packing.core(core);
    }
    packing.rings
}

struct Packing<'a> {
    digraph: &'a Digraph,
    cliques: &'a mut [(Vec<usize>, usize)],
    /// For each clique, the messages that all its members know.
    backs: Vec<VertexSet>,
    /// For each message, the cliques that can back it.
    backers: Vec<VertexSet>,
    rings: Vec<(Ring, usize)>,
}

impl<'a> Packing<'a> {
    fn new(digraph: &'a Digraph, cliques: &'a mut [(Vec<usize>, usize)]) -> Self {
        let everyone = digraph.vertices();
        let backs: Vec<_> = cliques
            .iter()
            .map(|(clique, _)| {
                common(&everyone, clique.iter().map(|&member| digraph.knows(member)))
            })
            .collect();
        let mut backers = vec![VertexSet::with_capacity(cliques.len()); digraph.order()];
        for (clique, messages) in backs.iter().enumerate() {
            messages.ones().for_each(|message| backers[message].insert(clique));
        }
        Self { digraph, cliques, backs, backers, rings: Vec::new() }
    }

    fn available(&self) -> VertexSet {
        let usable =
            |&clique: &usize| self.cliques[clique].1 > 0 && !self.cliques[clique].0.is_empty();
        vertex_set(self.cliques.len(), (0..self.cliques.len()).filter(usable))
    }

    fn take(&mut self, members: Vec<usize>) {
        let uses = members.iter().map(|&clique| self.cliques[clique].1).min().unwrap_or(0);
        let ring = Ring::new(
            self.digraph,
            members.iter().map(|&clique| self.cliques[clique].0.clone()).collect(),
        );
        members.iter().for_each(|&clique| self.cliques[clique].1 -= uses);
        self.rings.push((ring.expect("every message was seen to have a backer"), uses));
    }

    /// Takes the rings in which each clique backs all of the next, the short ones first.
    fn take_cycles(&mut self, search: &Search) {
        let mut open = self.core(self.available());
        let backing = |clique: usize| {
            common(&open, self.cliques[clique].0.iter().map(|&message| &self.backers[message]))
        };
        let arcs = open.ones().flat_map(|to| backing(to).into_ones().map(move |from| (from, to)));
        let Ok(cliques) = Digraph::from_arcs(self.cliques.len(), arcs) else { return };
        let mut starts: Vec<_> = open.ones().collect();
        starts.sort_by_cached_key(|&clique| {
            cliques.knows(clique).count_ones(..) * cliques.known_by(clique).count_ones(..)
        });
        let mut longest = 2;
        while !open.is_clear() && longest < 2 * cliques.order() {
            for &start in starts.iter().take_while(|_| !search.is_over()) {
                while open[start]
                    && let Some(cycle) = cliques.cycle_through(start, &open, longest)
                {
                    self.take(cycle.clone());
                    cycle
                        .into_iter()
                        .for_each(|clique| open.set(clique, self.cliques[clique].1 > 0));
                }
            }
            open = self.core(open);
            longest += if longest < 8 { 1 } else { longest };
        }
    }

    /// The largest subset in which every message has a backer.
    fn core(&self, mut set: VertexSet) -> VertexSet {
        let mut doubtful: Vec<_> = set.ones().collect();
        let mut users = vec![Vec::new(); self.digraph.order()];
        set.ones().for_each(|clique| {
            self.cliques[clique].0.iter().for_each(|&message| users[message].push(clique))
        });
        let mut backing: Vec<_> = self
            .backers
            .iter()
            .zip(&users)
            .map(|(all, users)| if users.is_empty() { 0 } else { all.intersection_count(&set) })
            .collect();
        while let Some(clique) = doubtful.pop() {
            if set[clique] && self.cliques[clique].0.iter().any(|&message| backing[message] == 0) {
                set.remove(clique);
                for message in
                    self.backs[clique].ones().filter(|&message| !users[message].is_empty())
                {
                    backing[message] -= 1;
                    doubtful.extend(users[message].iter().filter(|_| backing[message] == 0));
                }
            }
        }
        set
    }

    /// A minimal ring inside the core: add the clique that leaves the fewest messages without a
    /// backer until there is none, and then drop the cliques that are not needed.
    fn grow(&self, core: &VertexSet, search: &Search) -> Option<Vec<usize>> {
        let mut next = core.ones().min_by_key(|&clique| self.cliques[clique].0.len());
        let mut ring = vertex_set(self.cliques.len(), [next?]);
        let [mut backed, mut needy] =
            [(); 2].map(|()| VertexSet::with_capacity(self.digraph.order()));
        while let Some(clique) = next {
            search.check().ok()?;
            ring.insert(clique);
            backed.union_with(&self.backs[clique]);
            needy.extend(self.cliques[clique].0.iter().copied());
            needy.difference_with(&backed);
            let helpful = core
                .ones()
                .map(|other| (other, self.backs[other].intersection_count(&needy)))
                .filter(|entry| entry.1 > 0);
            let burden = |other: usize| {
                self.cliques[other].0.iter().filter(|&&message| !backed[message]).count()
            };
            next = helpful
                .max_by_key(|&(other, helped)| 2 * helped as isize - burden(other) as isize)
                .map(|entry| entry.0);
        }
        for clique in ring.clone().into_ones().take_while(|_| !search.is_over()) {
            let mut rest = ring.clone();
            rest.remove(clique);
            ring = Some(self.core(rest)).filter(|smaller| !smaller.is_clear()).unwrap_or(ring);
        }
        Some(ring.ones().collect())
    }
}

fn common<'a>(within: &VertexSet, sets: impl Iterator<Item = &'a VertexSet>) -> VertexSet {
    let mut common = within.clone();
    sets.for_each(|set| common.intersect_with(set));
    common
}
