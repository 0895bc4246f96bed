//! Automorphisms, by backtracking over the images of the vertices.
//!
//! Colour refinement prunes it. Once some vertices have images, the digraph is coloured twice, from
//! those vertices and from their images, and a vertex can go only to one of its own colour.

use std::hash::{BuildHasher, Hash};

use ldic_core::{Interrupted, Search};
use rustc_hash::FxBuildHasher;

use crate::{Digraph, VertexSet, vertex_set};

impl Digraph {
    /// Whether `image` is a permutation of the vertices that maps arcs onto arcs.
    pub fn is_automorphism(&self, image: &[usize]) -> bool {
        let order = self.order();
        image.len() == order
            && image.iter().all(|&vertex| vertex < order)
            && vertex_set(order, image.iter().copied()).is_full()
            && self.arcs().all(|(from, to)| self.has_arc(image[from], image[to]))
    }

    /// Permutations that generate the automorphism group, each as the image of every vertex.
    pub fn automorphisms(&self, search: &Search) -> Result<Vec<Vec<usize>>, Interrupted> {
        self.automorphisms_keeping(&vec![(); self.order()], search)
    }

    /// [`automorphisms`](Self::automorphisms) that take each vertex to one of its own kind. Panics
    /// unless there is a kind for each vertex.
    pub fn automorphisms_keeping(
        &self,
        kinds: &[impl Eq + Hash],
        search: &Search,
    ) -> Result<Vec<Vec<usize>>, Interrupted> {
        assert_eq!(kinds.len(), self.order(), "each vertex needs a kind");
        let keeps = |image: &[usize]| {
            self.is_automorphism(image)
                && image.iter().zip(kinds).all(|(&to, kind)| kinds[to] == *kind)
        };
        // Entry `k` is the colouring from the first `k` vertices. Once all colours differ, no
        // later vertex can move.
        let mut colourings = vec![self.refined(kinds.iter().map(mixed).collect(), search)?];
        while let Some(last) = colourings.last().filter(|last| count(last) < self.order())
            && colourings.len() <= self.order()
        {
            colourings.push(self.singled_out(last, colourings.len() - 1, search)?);
        }
        let mut generators: Vec<Vec<usize>> = Vec::new();
        for vertex in (0..colourings.len() - 1).rev() {
            for target in alike(&colourings[vertex], colourings[vertex][vertex]) {
                if !orbit(vertex, &generators, self.order()).contains(target) {
                    generators.extend(self.first_taking(
                        vertex,
                        target,
                        &colourings,
                        keeps,
                        search,
                    )?);
                }
            }
        }
        Ok(generators)
    }

    /// An order of the vertices in which moving each to the next, and the last to the first, is
    /// an automorphism. `None` when no numbering has this circular symmetry.
    pub fn circular_order(&self, search: &Search) -> Result<Option<Vec<usize>>, Interrupted> {
        self.circular_order_within(usize::MAX, search)
    }

    /// [`circular_order`](Self::circular_order), interrupted after this many steps of
    /// backtracking, each of which places a vertex or takes one back.
    ///
    /// It takes no step on a directed cycle, or where the given numbering has the symmetry.
    pub fn circular_order_within(
        &self,
        steps: usize,
        search: &Search,
    ) -> Result<Option<Vec<usize>>, Interrupted> {
        let order = self.order();
        if order == 0 || (0..order).any(|vertex| self.degrees(vertex) != self.degrees(0)) {
            return Ok(None);
        }
        let shift: Vec<_> = (1..order).chain([0]).collect();
        if self.is_automorphism(&shift) {
            return Ok(Some((0..order).collect()));
        }
        if let Some(cycle) = self.as_cycle() {
            return Ok(Some(cycle));
        }
        // Ring position `k` must relate to each earlier position as `k − 1` does to the one before.
        let fits = |ring: &[usize], next: usize| {
            !ring.contains(&next)
                && ring.windows(2).all(|pair| {
                    self.relation(pair[1], next) == self.relation(pair[0], ring[ring.len() - 1])
                })
        };
        let closes = |ring: &[usize]| {
            (1..order)
                .all(|k| self.relation(ring[0], ring[k]) == self.relation(ring[order - k], ring[0]))
        };
        let mut ring = vec![0];
        Ok(backtrack(&mut ring, order, steps, search, fits, closes)?.then_some(ring))
    }

    fn degrees(&self, vertex: usize) -> (usize, usize) {
        (self.knows(vertex).count_ones(..), self.known_by(vertex).count_ones(..))
    }

    fn relation(&self, a: usize, b: usize) -> (bool, bool) {
        (self.has_arc(a, b), self.has_arc(b, a))
    }

    /// The first accepted permutation that keeps the vertices before `first` and takes it to `target`.
    fn first_taking(
        &self,
        first: usize,
        target: usize,
        colourings: &[Colouring],
        accept: impl Fn(&[usize]) -> bool,
        search: &Search,
    ) -> Result<Option<Vec<usize>>, Interrupted> {
        let mut path = vec![(colourings[first].clone(), vec![target].into_iter())];
        while let Some((before, targets)) = path.last_mut() {
            let Some(target) = targets.next() else {
                path.pop();
                continue;
            };
            let (theirs, next) = (self.singled_out(before, target, search)?, first + path.len());
            let ours = &colourings[next];
            if sorted(ours) != sorted(&theirs) {
                continue;
            } else if next + 1 < colourings.len() {
                let targets = alike(&theirs, ours[next]);
                path.push((theirs, targets.into_iter()));
                continue;
            }
            let image: Vec<_> = ours.iter().map(|&colour| alike(&theirs, colour)[0]).collect();
            if accept(&image) {
                return Ok(Some(image));
            }
        }
        Ok(None)
    }

    /// The refinement in which this vertex has a colour of its own.
    fn singled_out(
        &self,
        colours: &Colouring,
        vertex: usize,
        search: &Search,
    ) -> Result<Colouring, Interrupted> {
        let mut colours = colours.clone();
        colours[vertex] = mixed(colours[vertex]);
        self.refined(colours, search)
    }

    /// Tells vertices apart by the colours that they know and are known by, while that tells more.
    fn refined(&self, mut colours: Colouring, search: &Search) -> Result<Colouring, Interrupted> {
        loop {
            search.check()?;
            let total = |set: &VertexSet| set.ones().map(|k| colours[k]).fold(0, u64::wrapping_add);
            let around = |k| (colours[k], total(self.knows(k)), total(self.known_by(k)));
            let next: Colouring = (0..self.order()).map(|k| mixed(around(k))).collect();
            if count(&next) <= count(&colours) {
                return Ok(next);
            }
            colours = next;
        }
    }
}

/// A hash for each vertex that does not depend on the numbering. Two that are equal by chance only
/// prune less.
type Colouring = Vec<u64>;

/// Sums of colours must not cancel, which a hash that is nearly linear does not ensure alone.
fn mixed(value: impl Hash) -> u64 {
    fastrand::Rng::with_seed(FxBuildHasher.hash_one(value)).u64(..)
}

fn sorted(colours: &Colouring) -> Colouring {
    let mut sorted = colours.clone();
    sorted.sort_unstable();
    sorted
}

fn count(colours: &Colouring) -> usize {
    sorted(colours).chunk_by(PartialEq::eq).count()
}

/// The vertices of this colour.
fn alike(colours: &Colouring, colour: u64) -> Vec<usize> {
    (0..colours.len()).filter(|&vertex| colours[vertex] == colour).collect()
}

/// Extends `prefix` to `order` vertices, each of which `fits`, such that `accept` holds.
fn backtrack(
    prefix: &mut Vec<usize>,
    order: usize,
    mut steps: usize,
    search: &Search,
    fits: impl Fn(&[usize], usize) -> bool,
    accept: impl Fn(&[usize]) -> bool,
) -> Result<bool, Interrupted> {
    let fixed = prefix.len();
    let mut from = 0;
    loop {
        search.check()?;
        if prefix.len() == order && accept(prefix) {
            return Ok(true);
        }
        steps = steps.checked_sub(1).ok_or(Interrupted)?;
        let room = prefix.len() < order;
        if let Some(next) = (from..order).find(|&next| room && fits(prefix, next)) {
            prefix.push(next);
            from = 0;
        } else if prefix.len() > fixed {
            from = prefix.pop().map_or(order, |tried| tried + 1);
        } else {
            return Ok(false);
        }
    }
}

fn orbit(vertex: usize, generators: &[Vec<usize>], order: usize) -> VertexSet {
    let mut orbit = vertex_set(order, [vertex]);
    let mut pending = vec![vertex];
    while let Some(vertex) = pending.pop() {
        pending
            .extend(generators.iter().map(|image| image[vertex]).filter(|&next| !orbit.put(next)));
    }
    orbit
}
