//! The planner: it gathers the schemes' codes in a pool, mixes them by linear program, makes the
//! mixture whole with few subpackets, and proves a lower bound.

mod allowance;
mod crux;
mod curve;
mod design;
mod integer;
mod locality;
mod master;
mod packing;
mod plan;
mod pool;
mod prover;
mod vector;
mod workshop;

use ldic_field::Field;
use ldic_graph::{Problem, Search};

pub use curve::tradeoff;
pub(crate) use design::least_rate;

use crate::{Design, DesignError, Request, Scheme, Task, schemes};

/// Designs codes over one field from a list of schemes.
pub struct Planner<F: Field> {
    field: F,
    schemes: Vec<Box<dyn Scheme<F>>>,
}

impl<F: Field> Planner<F> {
    /// A planner with every built-in scheme.
    pub fn new(field: F) -> Self {
        Self { field, schemes: schemes::built_in() }
    }

    /// The same planner with one more scheme, which replaces any other of the same name.
    pub fn with_scheme(mut self, scheme: impl Scheme<F> + 'static) -> Self {
        self.schemes.retain(|other| other.name() != scheme.name());
        self.schemes.push(Box::new(scheme));
        self
    }

    /// Its schemes.
    pub fn schemes(&self) -> impl Iterator<Item = &dyn Scheme<F>> {
        self.schemes.iter().map(Box::as_ref)
    }

    /// The best code found for the request, with a lower bound for all codes.
    ///
    /// When the deadline strikes, it returns the best code so far. Large problems use the threads
    /// of the current `rayon` pool.
    pub fn design(
        &self,
        problem: &Problem,
        request: &Request,
        search: &Search,
    ) -> Result<Design<F>, DesignError> {
        let schemes = match &request.scheme {
            Some(name) => vec![self.named(name)?],
            None => self.schemes().collect(),
        };
        design::design(&Task::new(problem, self.field.clone(), request.clone())?, schemes, search)
    }

    fn named(&self, name: &str) -> Result<&dyn Scheme<F>, DesignError> {
        let spelling = name.to_lowercase().replace('_', "-").replace("coloring", "colouring");
        if let Some(scheme) =
            self.schemes().find(|scheme| scheme.name() == name || scheme.name() == spelling)
        {
            return Ok(scheme);
        }
        let names: Vec<_> = self.schemes().map(|scheme| scheme.name()).collect();
        let likeness = |known: &str| {
            strsim::jaro_winkler(known, &spelling).max(if known.contains(&spelling) {
                0.8
            } else {
                0.0
            })
        };
        let nearest = names
            .iter()
            .max_by(|a, b| likeness(a).total_cmp(&likeness(b)))
            .filter(|known| likeness(known) > 0.75);
        let hint = nearest.map_or(String::new(), |known| format!("did you mean {known}? "));
        Err(DesignError::Request(format!(
            "there is no scheme {name:?}: {hint}(the schemes are {})",
            names.join(", ")
        )))
    }
}
