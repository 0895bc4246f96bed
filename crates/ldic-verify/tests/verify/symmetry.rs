//! Entropy proofs with symmetry as a step, and about more than 16 receivers.

use ldic_code::Certificate;
use ldic_core::Search;
use ldic_graph::Problem;
use ldic_verify::Failure;
use serde_json::{Value, json};

const ORDER: usize = 31;

/// The proof of Blasiak, Kleinberg and Lubetzky that the odd cycle has rate `ORDER / 2`. With `f`
/// for the broadcast's entropy when only these messages are unknown: the rate is at least
/// `f(1,2) + (ORDER − 3)/2`, and `2·f(1,2) = f(1,2) + f(2,3) ≥ f(1,2,3) + 1 ≥ f(1,3) + 1 = 3`.
fn odd_cycle() -> Value {
    let from = |first: usize, step| Vec::from_iter((first..=ORDER).step_by(step));
    let (broadcast, only) = (json!({"symbols": [[]]}), |list: &[usize]| json!({"messages": list}));
    let with_broadcast = |list| json!({"messages": list, "symbols": [[]]});
    let steps = json!([
        {"weight": "1", "count": {"symbols": [[]], "given": {}}},
        {"weight": "1", "shannon": {"a": broadcast, "b": only(&from(3, 2)), "given": {}}},
        {"weight": "1/2", "symmetry":
            {"of": with_broadcast(from(3, 1)), "images": ([from(2, 1), vec![1]].concat())}},
        {"weight": "1/2", "shannon":
            {"a": only(&[1]), "b": only(&[3]), "given": with_broadcast(from(4, 1))}},
        {"weight": "1/2", "shannon": {"a": broadcast, "b": only(&[2]), "given": only(&from(4, 1))}},
    ]);
    json!({
        "line": {"constant": format!("{ORDER}/2"), "prices": vec!["0"; ORDER]},
        "proof": {"entropy": {"receivers": from(1, 1), "steps": steps}},
    })
}

fn verdict(problem: &Problem, certificate: Value) -> Result<(), Failure> {
    let certificate: Certificate = serde_json::from_value(certificate).unwrap();
    ldic_verify::certificate(problem, &certificate, &Search::default())
}

#[track_caller]
fn check_refuted(problem: &Problem, certificate: Value, reason: &str) {
    let failure = verdict(problem, certificate).unwrap_err();
    assert!(failure.is_refutation() && failure.to_string().contains(reason), "{failure}");
}

fn ring() -> Problem {
    format!("undirected-cycle:{ORDER}").parse().unwrap()
}

#[test]
fn five_steps_give_the_rate_of_a_long_odd_cycle() {
    assert_eq!(verdict(&ring(), odd_cycle()), Ok(()));
}

#[test]
fn a_tampered_symmetry_is_refuted() {
    let identity = Vec::from_iter(1..=ORDER);
    let mut swap = identity.clone();
    swap.swap(0, 2);
    for (pointer, replacement, reason) in [
        // It takes {1,2} to {2,3} as the rotation does.
        ("/symmetry/images", json!(swap), "step 3: its images are not an automorphism"),
        ("/symmetry/images", json!(vec![1; ORDER]), "not an automorphism"),
        ("/symmetry/images", json!([2, 3, 1]), "not an automorphism"),
        ("/symmetry/images/0", json!(ORDER + 1), "not an automorphism"),
        ("/symmetry/images", json!(identity), "do not cancel"),
        ("/symmetry/of/messages/0", json!(ORDER + 1), "not in the subproblem"),
        ("/symmetry/of/symbols", json!([[ORDER + 1]]), "not in the subproblem"),
        ("/weight", json!("-1/2"), "its weight is negative"),
        ("/weight", json!("1"), "do not cancel"),
    ] {
        let mut certificate = odd_cycle();
        *certificate["proof"]["entropy"]["steps"][2].pointer_mut(pointer).unwrap() = replacement;
        check_refuted(&ring(), certificate, reason);
    }
    let sized = ring().with_sizes((0..ORDER).map(|k| 1 + u64::from(k == 0))).unwrap();
    check_refuted(&sized, odd_cycle(), "a symmetry does not apply");
}

/// On the 3-cycle, `|Y1| ≥ H(Y1) = H(Y2) ≥ H(Y2 | x3) ≥ 1`, under a rotation.
fn three_cycle(receivers: &[usize], prices: [&str; 3]) -> Value {
    let steps = json!([
        {"weight": "1", "symmetry": {"of": {"symbols": [[1]]}, "images": [2, 3, 1]}},
        {"weight": "1", "count": {"symbols": [[1]], "given": {}}},
        {"weight": "1", "shannon":
            {"a": {"symbols": [[2]]}, "b": {"messages": [3]}, "given": {}}},
        {"weight": "1", "shannon":
            {"a": {"symbols": [[2]]}, "b": {"symbols": [[2]]}, "given": {"messages": [2, 3]}}},
    ]);
    json!({
        "line": {"constant": "1", "prices": prices},
        "proof": {"entropy": {"receivers": receivers, "steps": steps}},
    })
}

#[test]
fn a_symmetry_must_keep_the_prices_and_the_subproblem() {
    let cycle = "cycle:3".parse().unwrap();
    assert_eq!(verdict(&cycle, three_cycle(&[1, 2, 3], ["1/2"; 3])), Ok(()));
    check_refuted(&cycle, three_cycle(&[1, 2, 3], ["1", "0", "0"]), "their prices differ");
    check_refuted(&cycle, three_cycle(&[1, 2], ["0"; 3]), "only one of them is in the subproblem");
}

#[test]
fn only_so_many_receivers_may_have_their_symbols_named() {
    let reading = |count: usize| {
        let mut certificate = odd_cycle();
        let symbols = Vec::from_iter((1..=count).map(|reader| [reader]));
        let step = json!({"weight": "0", "count": {"symbols": symbols, "given": {}}});
        certificate["proof"]["entropy"]["steps"].as_array_mut().unwrap().push(step);
        verdict(&ring(), certificate)
    };
    assert_eq!(reading(16), Ok(()));
    assert!(matches!(reading(17), Err(Failure::TooLarge(_))));
}

#[test]
fn a_receiver_decodes_only_from_its_own_symbols_or_the_broadcast() {
    // If receiver 2 could decode from `Y1`, then `Y1` would hold both messages.
    let certificate = |symbols: Value| {
        let steps = json!([{"weight": "1", "count": {"symbols": symbols, "given": {}}}]);
        json!({
            "line": {"constant": "2", "prices": ["0", "0"]},
            "proof": {"entropy": {"receivers": [1, 2], "steps": steps}},
        })
    };
    let problem = "(1|-),(2|-)".parse().unwrap();
    assert_eq!(verdict(&problem, certificate(json!([[]]))), Ok(()));
    assert_eq!(verdict(&problem, certificate(json!([[2], [1]]))), Ok(()));
    check_refuted(&problem, certificate(json!([[1]])), "do not cancel");
    check_refuted(&problem, certificate(json!([[2]])), "do not cancel");
}
