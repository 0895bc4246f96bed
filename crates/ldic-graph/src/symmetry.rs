//! Automorphisms, by backtracking over the images of the vertices.

use crate::{Digraph, Interrupted, Search, VertexSet, vertex_set};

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
        let mut generators: Vec<Vec<usize>> = Vec::new();
        for vertex in (0..self.order()).rev() {
            for target in vertex + 1..self.order() {
                if orbit(vertex, &generators, self.order()).contains(target) {
                    continue;
                }
                let mut image: Vec<_> = (0..vertex).collect();
                if self.can_map(&image, target) {
                    image.push(target);
                    if self.complete(&mut image, search)? {
                        generators.push(image);
                    }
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

    fn can_map(&self, image: &[usize], target: usize) -> bool {
        let vertex = image.len();
        let agrees = |(earlier, &to): (usize, &usize)| {
            to != target && self.relation(earlier, vertex) == self.relation(to, target)
        };
        self.degrees(vertex) == self.degrees(target) && image.iter().enumerate().all(agrees)
    }

    fn complete(&self, image: &mut Vec<usize>, search: &Search) -> Result<bool, Interrupted> {
        let fits = |image: &[usize], target| self.can_map(image, target);
        backtrack(image, self.order(), usize::MAX, search, fits, |_| true)
    }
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
