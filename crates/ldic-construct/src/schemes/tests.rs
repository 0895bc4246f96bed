//! A design shows only the subcodes that were chosen, so this checks the others too.

use fastrand::Rng;
use itertools::Itertools;
use ldic_code::{Budget, Subcode};
use ldic_field::Gf;
use ldic_graph::Search;

use super::built_in;
use crate::allowance::Allowance;
use crate::assembly::assemble;
use crate::{Draft, Goal, Prices, Request, Scheme, Task};

const PROBLEMS: [(&str, u64); 10] = [
    ("cycle:5", 2),
    ("undirected-cycle:5", 2),
    ("circulant:7:1,2,4", 2),
    ("random:6:0.5:1", 3),
    ("random:8:0.5:2", 4),
    ("random:10:0.4:3", 5),
    ("random:20:0.4:4", 256),
    ("caching:4:1:1,1,2,2", 2),
    ("losses:5:12:0.4:1", 256),
    ("sites:4:10:0.5:0.8:1", 4),
];

/// What the scheme lists, what it finds at random prices, and what it makes of an empty draft.
fn offers(scheme: &dyn Scheme<Gf>, task: &Task<Gf>, budget: &Budget) -> Vec<Subcode<Gf>> {
    let (search, demands, mut rng) = (Search::new(0), task.demands.clone(), Rng::with_seed(1));
    let Ok(mut offers) = scheme.subcodes(task, &search) else { return Vec::new() };
    let mut draft = Draft::new(2, Allowance::new(budget, &demands));
    scheme.complete(task, &mut draft, &search);
    offers.extend(draft.uses.into_iter().map(|used| used.subcode));
    let prices = Prices {
        worth: (0..demands.order()).map(|_| 1.0 - rng.f64() / 4.0).collect(),
        toll: vec![0.0; demands.order()],
        failures: 1,
        in_use: Vec::new(),
        receiver_toll: vec![0.0; demands.receivers()],
        demands,
    };
    offers.extend(scheme.price(task, &prices, &search));
    offers
}

#[test]
fn every_subcode_decodes() {
    let budget = Budget::Max(3.into());
    for scheme in built_in() {
        let mut saving = 0;
        for (text, order) in PROBLEMS {
            let mut request = Request::new(Goal::LeastRate(budget.clone()));
            request.scheme = Some(scheme.name().into());
            let (problem, field) = (text.parse().unwrap(), Gf::new(order).unwrap());
            let task = Task::new(&problem, field.clone(), request).unwrap();
            if !task.demands.is_unicast && !scheme.serves_general_demands() {
                continue;
            }
            for subcode in offers(&*scheme, &task, &budget) {
                let parts = subcode.shares().map(|share| share.1).collect_vec();
                let (most, uses) = (*parts.iter().max().unwrap(), [(&subcode, 1)].into_iter());
                let code = assemble(&task.demands, &field, most, task.has_even_parts(), uses);
                let verdict = ldic_verify::code(&code.unwrap(), &Search::default());
                assert_eq!(verdict, Ok(()), "{} on {text}", scheme.name());
                saving += usize::from(subcode.length() < parts.iter().sum());
            }
        }
        assert!(saving > 0, "no subcode of {} that saves was checked", scheme.name());
    }
}
