//! A search keeps to the threads that it is given.

use std::collections::HashSet;
use std::sync::{Arc, Mutex};
use std::thread::{self, ThreadId};

use ldic::ldic_construct::Draft;
use ldic::{Gf, Inapplicable, Request, Scheme, Search, Subcode, Task};

use crate::{problem, solver, within};

/// Notes each thread that calls it.
#[derive(Clone, Default)]
struct Witness(Arc<Mutex<HashSet<ThreadId>>>);

impl Scheme<Gf> for Witness {
    fn name(&self) -> &'static str {
        "witness"
    }

    fn summary(&self) -> &'static str {
        "no code"
    }

    fn subcodes(&self, _: &Task<Gf>, _: &Search) -> Result<Vec<Subcode<Gf>>, Inapplicable> {
        self.0.lock().unwrap().insert(thread::current().id());
        Ok(Vec::new())
    }

    fn complete(&self, _: &Task<Gf>, _: &mut Draft<Gf>, _: &Search) {
        self.0.lock().unwrap().insert(thread::current().id());
    }
}

#[test]
fn one_thread_does_all_the_work_if_it_is_asked_to() {
    for text in ["caching:2:1", "random:20:0.1:1"] {
        let (witness, mut request) = (Witness::default(), Request::new(within("1")));
        request.scheme = Some("witness".into());
        let solver = solver().with_threads(1).with_scheme(witness.clone());
        solver.design(&problem(text), &request).unwrap();
        assert_eq!(witness.0.lock().unwrap().len(), 1, "{text}");
    }
}
