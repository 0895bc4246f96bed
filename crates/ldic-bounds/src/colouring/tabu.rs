//! Tabu search for a colouring with a given number of colours.

use fastrand::Rng;
use ldic_core::Search;
use ldic_graph::{Graph, VertexSet};

/// A colouring with conflicts, which can be worked on a little at a time.
pub(super) struct Tabu<'a> {
    graph: &'a Graph,
    colours: usize,
    colour: Vec<usize>,
    /// For each vertex and colour, the neighbours that have the colour.
    clashes: Vec<i32>,
    /// For each vertex and colour, the move until which it may not go back to the colour.
    barred: Vec<u32>,
    conflicted: VertexSet,
    moves: u32,
    rng: Rng,
}

impl<'a> Tabu<'a> {
    /// The most vertices times colours that the tables may have.
    const LARGEST: usize = 4_000_000;

    /// Keeps the largest classes of a colouring, and puts the other vertices where they clash least.
    pub(super) fn new(
        graph: &'a Graph,
        classes: &[Vec<usize>],
        colours: usize,
        seed: u64,
    ) -> Option<Self> {
        let order = graph.order();
        if colours < 2 || order * colours > Self::LARGEST {
            return None;
        }
        let mut tabu = Self {
            graph,
            colours,
            colour: vec![0; order],
            clashes: vec![0; order * colours],
            barred: vec![0; order * colours],
            conflicted: VertexSet::with_capacity(order),
            moves: 0,
            rng: Rng::with_seed(seed),
        };
        let mut classes: Vec<_> = classes.iter().collect();
        classes.sort_by_key(|class| std::cmp::Reverse(class.len()));
        for (index, vertex) in classes
            .into_iter()
            .enumerate()
            .flat_map(|(index, class)| class.iter().map(move |&v| (index, v)))
        {
            let least =
                || (0..colours).min_by_key(|colour| tabu.clashes[vertex * colours + colour]);
            let colour = if index < colours { index } else { least()? };
            tabu.colour[vertex] = colour;
            graph
                .neighbours(vertex)
                .ones()
                .for_each(|other| tabu.clashes[other * colours + colour] += 1);
        }
        (0..order).for_each(|vertex| tabu.mark(vertex));
        Some(tabu)
    }

    fn mark(&mut self, vertex: usize) {
        self.conflicted.set(vertex, self.clashes[vertex * self.colours + self.colour[vertex]] > 0);
    }

    /// Goes on for about `work` table look-ups, and returns the classes once none clash.
    pub(super) fn run(&mut self, mut work: usize, search: &Search) -> Option<Vec<Vec<usize>>> {
        while !self.conflicted.is_clear() {
            if self.moves.is_multiple_of(64) {
                search.check().ok()?;
            }
            work = work.checked_sub(self.step())?;
        }
        let mut classes = vec![Vec::new(); self.colours];
        self.colour.iter().enumerate().for_each(|(vertex, &colour)| classes[colour].push(vertex));
        classes.retain(|class| !class.is_empty());
        Some(classes)
    }

    /// Makes the best move that is not barred, and returns the work that it took.
    fn step(&mut self) -> usize {
        self.moves = self.moves.wrapping_add(1);
        let colours = self.colours;
        let (mut best, mut least, mut ties, mut conflicted) = (None, i32::MAX, 0, 0);
        for vertex in self.conflicted.ones() {
            conflicted += 1;
            let (clashes, current) =
                (&self.clashes[vertex * colours..][..colours], self.colour[vertex]);
            for (colour, &count) in clashes.iter().enumerate() {
                let change = count - clashes[current];
                if change <= least
                    && colour != current
                    && self.barred[vertex * colours + colour] < self.moves
                {
                    ties = if change < least { 1 } else { ties + 1 };
                    least = change;
                    if self.rng.u32(..ties) == 0 {
                        best = Some((vertex, colour));
                    }
                }
            }
        }
        let mut work = conflicted * colours + 20;
        if let Some((vertex, colour)) = best {
            let old = std::mem::replace(&mut self.colour[vertex], colour);
            self.barred[vertex * colours + old] =
                self.moves.saturating_add(conflicted as u32 * 3 / 5 + self.rng.u32(..10));
            for other in self.graph.neighbours(vertex).ones() {
                self.clashes[other * colours + old] -= 1;
                self.clashes[other * colours + colour] += 1;
                if self.colour[other] == old || self.colour[other] == colour {
                    self.mark(other);
                }
                work += 2;
            }
            self.mark(vertex);
        }
        work
    }
}
