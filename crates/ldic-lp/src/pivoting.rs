//! The primal and the dual simplex phases, both with steepest-edge choices and Harris's ratio
//! test. Each perturbs the side that it keeps feasible, since these programs are very degenerate.

use ldic_core::{Rational, Search};

use crate::inverse::{add_scaled, dot};
use crate::program::Unsolved;
use crate::simplex::{Simplex, TOLERANCE};

const SMALLEST_PIVOT: f64 = 1e-7;
const PIVOTS_PER_REFRESH: usize = 200;

/// Among `(index, room, rate)`, the one with the largest rate of those that run out about first.
fn ratio_test(candidates: impl Iterator<Item = (usize, f64, f64)>) -> Option<usize> {
    let (mut step, mut early) = (f64::INFINITY, Vec::new());
    for (index, room, rate) in candidates {
        // Few pass this test, so that it is predicted well.
        if (room <= step * rate) & (rate > SMALLEST_PIVOT) {
            step = step.min((room.max(0.0) + TOLERANCE / 2.0) / rate);
            early.push((index, room, rate));
        }
    }
    early.retain(|&(_, room, rate)| room <= step * rate);
    early.into_iter().max_by(|a, b| a.2.total_cmp(&b.2)).map(|found| found.0)
}

/// The index whose negative value is largest beside its squared length.
fn steepest(values: &[f64], lengths: &[f64]) -> Option<usize> {
    let (mut best, mut best_score) = (None, 0.0);
    for (index, (&value, &length)) in values.iter().zip(lengths).enumerate() {
        let shortfall = value.min(0.0);
        if shortfall * shortfall > best_score * length && value < -TOLERANCE {
            (best, best_score) = (Some(index), value * value / length);
        }
    }
    best
}

impl Simplex {
    /// Moves to a basis that is optimal in floating point, and returns its cost. It chooses
    /// pivots by entries in single precision, which rounds those beyond 2²⁴.
    pub fn solve(&mut self, search: &Search) -> Result<f64, Unsolved> {
        for attempt in 0..12 {
            self.limits = self.program.limits.iter().map(Rational::to_f64).collect();
            self.costs = self
                .basis
                .iter()
                .map(|_| 0.0)
                .chain(self.program.costs.iter().map(Rational::to_f64))
                .collect();
            self.refresh(search)?;
            let perturbation = 1e-6 / 4f64.powi(attempt);
            if self.values.iter().any(|&value| value < -TOLERANCE) {
                self.dual_phase(perturbation, search)?;
            } else if self.reduced.iter().any(|&cost| cost < -TOLERANCE) {
                self.primal_phase(perturbation, search)?;
            } else {
                return Ok(self
                    .basis
                    .iter()
                    .zip(&self.values)
                    .map(|(&variable, value)| self.costs[variable] * value)
                    .sum());
            }
        }
        Err(Unsolved::GaveUp)
    }

    /// Lowers the cost while every constraint stays met.
    fn primal_phase(&mut self, perturbation: f64, search: &Search) -> Result<(), Unsolved> {
        for position in 0..self.basis.len() {
            let shift = perturbation * (1.0 + self.rng.f64());
            self.values[position] += shift;
            let entries: Vec<_> = self.entries(self.basis[position]).collect();
            entries.into_iter().for_each(|(row, value)| self.limits[row] += shift * value as f64);
        }
        for variable in 0..self.edges.len() {
            if self.edges[variable] == 0.0 {
                self.edges[variable] = 1.0 + self.squared_image(variable);
            }
        }
        let (mut tableau_row, mut overlaps) = (Vec::new(), Vec::new());
        for _ in 0..self.patience() {
            let Some(entering) = steepest(&self.reduced, &self.edges) else { return Ok(()) };
            let image = self.image(entering);
            let rooms = self
                .values
                .iter()
                .zip(&image)
                .enumerate()
                .map(|(at, (&room, &rate))| (at, room, rate));
            let position = ratio_test(rooms).ok_or(Unsolved::Unbounded)?;
            let (row, leaving) = (self.inverse.row(position), self.basis[position]);
            self.combination(&row, &mut tableau_row);
            self.values[position] = self.values[position].max(0.0);
            self.step(entering, position, &image, &tableau_row);
            let products = self.exchange(entering, position, &image, &row, true);
            self.combination(&products, &mut overlaps);
            let (length, scale) = (1.0 + dot(&image, &image), 1.0 / image[position]);
            for ((edge, entry), overlap) in self.edges.iter_mut().zip(&tableau_row).zip(&overlaps) {
                let ratio = entry * scale;
                *edge = (*edge + ratio * (ratio * length - 2.0 * overlap)).max(1.0 + ratio * ratio);
            }
            self.edges[leaving] = length * scale * scale;
            self.count_pivot(search)?;
        }
        Err(Unsolved::GaveUp)
    }

    /// Meets the constraints while no reduced cost turns negative. Costs are raised to start so.
    fn dual_phase(&mut self, perturbation: f64, search: &Search) -> Result<(), Unsolved> {
        for variable in (0..self.costs.len()).filter(|&variable| self.position[variable].is_none())
        {
            let shift = perturbation * (1.0 + self.rng.f64()) - self.reduced[variable].min(0.0);
            self.costs[variable] += shift;
            self.reduced[variable] += shift;
        }
        let mut lengths = vec![0.0; self.basis.len()];
        for column in (0..self.basis.len()).map(|index| self.inverse.column(index)) {
            lengths.iter_mut().zip(column).for_each(|(length, entry)| *length += entry * entry);
        }
        let mut tableau_row = Vec::new();
        for step in 0..self.patience() {
            let Some(position) = steepest(&self.values, &lengths) else {
                // After a few pivots the edges' old lengths are still good enough.
                if step > 20 {
                    self.edges.fill(0.0);
                }
                return Ok(());
            };
            let row = self.inverse.row(position);
            self.combination(&row, &mut tableau_row);
            self.basis.iter().for_each(|&variable| tableau_row[variable] = 0.0);
            tableau_row[self.basis[position]] = 1.0;
            let rooms = self
                .reduced
                .iter()
                .zip(&tableau_row)
                .enumerate()
                .map(|(at, (&room, &rate))| (at, room, -rate));
            let entering = ratio_test(rooms).ok_or(Unsolved::Infeasible)?;
            let image = self.image(entering);
            self.reduced[entering] = self.reduced[entering].max(0.0);
            self.step(entering, position, &image, &tableau_row);
            let (length, overlaps) =
                (dot(&row, &row), self.exchange(entering, position, &image, &row, false));
            for ((squared, entry), overlap) in lengths.iter_mut().zip(&image).zip(overlaps) {
                let ratio = entry / image[position];
                *squared = (*squared + ratio * (ratio * length - 2.0 * overlap)).max(1e-6);
            }
            lengths[position] = length / image[position].powi(2);

            self.count_pivot(search)?;
        }
        Err(Unsolved::GaveUp)
    }

    fn squared_image(&self, variable: usize) -> f64 {
        if self.pivots == 0 && self.basis.iter().all(|&column| column < self.basis.len()) {
            return self.entries(variable).map(|(_, value)| (value as f64).powi(2)).sum();
        }
        let image = self.image(variable);
        dot(&image, &image)
    }

    /// More pivots than this in one phase mean that it is going in circles.
    fn patience(&self) -> usize {
        1000 + 200 * self.basis.len()
    }

    /// Moves the values and the reduced costs along the edge.
    fn step(&mut self, entering: usize, position: usize, image: &[f64], tableau_row: &[f64]) {
        let (step, fall) =
            (self.values[position] / image[position], self.reduced[entering] / image[position]);
        add_scaled(&mut self.values, -step, image);
        self.values[position] = step;
        add_scaled(&mut self.reduced, -fall, tableau_row);
    }

    fn count_pivot(&mut self, search: &Search) -> Result<(), Unsolved> {
        self.basis.iter().for_each(|&variable| self.reduced[variable] = 0.0);
        self.pivots += 1;
        search.check()?;
        if self.pivots.is_multiple_of(PIVOTS_PER_REFRESH) { self.refresh(search) } else { Ok(()) }
    }
}
