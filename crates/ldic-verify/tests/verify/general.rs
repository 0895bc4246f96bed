//! Codes and proofs for problems with general demands and sizes, against their definitions.

use fastrand::Rng;
use itertools::Itertools;
use ldic_code::{Certificate, Code, LinearCode, Symbol, Term};
use ldic_core::{Rational, Search};
use ldic_field::Gf;
use ldic_graph::{Demand, Message, Problem};
use serde_json::{Value, json};

fn random_problem(random: &mut Rng, receivers: usize, sizes: &[u64]) -> Problem {
    let demand = |_| {
        let mut roles = sizes.iter().map(|_| random.u8(..5)).collect_vec();
        roles[random.usize(..sizes.len())] = 0;
        let with = |role: fn(&u8) -> bool| roles.iter().positions(role).map(Message::new);
        Demand::new(with(|&role| role == 0), with(|&role| role > 2))
    };
    let problem = Problem::new(sizes.len(), (0..receivers).map(demand).collect()).unwrap();
    problem.with_sizes(sizes.iter().copied()).unwrap()
}

fn verdict(problem: &Problem, certificate: Value) -> Result<(), String> {
    let certificate: Certificate = serde_json::from_value(certificate).unwrap();
    let verdict = ldic_verify::certificate(problem, &certificate, &Search::default());
    assert!(verdict.as_ref().err().is_none_or(|failure| failure.is_refutation()));
    verdict.map_err(|failure| failure.to_string())
}

/// Each part is a string of as many bits as its size, and a sum of strings is their XOR.
#[test]
fn padded_codes_are_accepted_just_when_their_bits_decode() {
    let (mut random, search) = (Rng::with_seed(1), Search::default());
    let mut valid = 0;
    for _ in 0..400 {
        let cut = |_| (0..random.usize(..3)).map(|_| random.u64(..3)).collect_vec();
        let cuts = (0..3).map(cut).collect_vec();
        let parts =
            (0..3).flat_map(|j| (0..cuts[j].len()).map(move |part| (j, part))).collect_vec();
        let bits = |index: usize| cuts[parts[index].0][parts[index].1];
        let sizes = cuts.iter().map(|cut| cut.iter().sum()).collect_vec();
        let problem = random_problem(&mut random, 2, &sizes);
        let mut some =
            |count: usize, odds: u8| (0..count).filter(|_| random.u8(..odds) > 0).collect_vec();
        let sums = (0..4).map(|_| some(parts.len(), 2)).collect_vec();
        let reads = (0..2).map(|_| some(4, 4)).collect_vec();

        let tuples = (0..parts.len()).map(|index| 0..1u8 << bits(index)).multi_cartesian_product();
        let decodes = |(demand, read): (&Demand, &Vec<usize>)| {
            let views = tuples.clone().map(|tuple| {
                let of = |list: &[Message]| {
                    let places =
                        parts.iter().positions(|part| list.contains(&Message::new(part.0)));
                    places.map(|index| tuple[index]).collect_vec()
                };
                let sum = |&symbol: &usize| sums[symbol].iter().fold(0, |sum, &k| sum ^ tuple[k]);
                ((read.iter().map(sum).collect_vec(), of(demand.knows())), of(demand.wants()))
            });
            views.into_group_map().values().all(|wanted| wanted.iter().all_equal())
        };
        let expected = problem.demands().iter().zip(&reads).all(decodes);

        let term = |&index: &usize| Term::new(Message::new(parts[index].0), parts[index].1, 1);
        let code = LinearCode::with_parts(
            problem,
            Gf::BINARY,
            cuts.iter().map(|cut| cut.iter().map(|&size| size.into()).collect()).collect(),
            sums.iter().map(|sum| sum.iter().map(term).collect()).collect(),
            reads.iter().map(|read| read.iter().copied().map(Symbol::new).collect()).collect(),
        );
        let code = code.unwrap();
        assert_eq!(ldic_verify::code(&code, &search).is_ok(), expected, "{code:?}");
        assert_eq!(ldic_verify::exhaustively(&code, &search).is_ok(), expected, "{code:?}");
        if !code.is_uniform() {
            let length = |sum: &Vec<usize>| sum.iter().map(|&k| bits(k)).max().unwrap_or(0);
            assert_eq!(code.rate(), sums.iter().map(length).sum::<u64>().into());
        }
        assert_eq!(ldic_verify::code(&code.pruned(), &search).is_ok(), expected);
        valid += usize::from(expected);
    }
    assert!((100..300).contains(&valid), "only one kind was tried: {valid} of 400 are valid");
}

#[test]
fn a_sum_of_chains_is_accepted_just_when_no_pattern_is_overcounted() {
    let mut random = Rng::with_seed(2);
    let mut accepted = 0;
    for _ in 0..1000 {
        let sizes = (0..5).map(|_| [0, 1, 2, 7, 1 << 50][random.usize(..5)]).collect_vec();
        let problem = random_problem(&mut random, 4, &sizes);
        let demands = problem.demands();
        let value = |chain: &[usize]| -> u64 {
            let is_counted = |message: Message| {
                let concerns =
                    |demand: &&Demand| demand.wants().contains(&message) || demand.holds(message);
                let first = chain.iter().map(|&k| &demands[k]).find(concerns);
                first.is_some_and(|first| !first.holds(message))
            };
            (0..5).filter(|&j| is_counted(Message::new(j))).map(|j| sizes[j]).sum()
        };
        // Weights, and prices for a unit read, are in quarters.
        let chain = |_| {
            let mut chain = vec![0, 1, 2, 3];
            random.shuffle(&mut chain);
            (chain[random.usize(..4)..].to_vec(), random.u64(..4))
        };
        let chains = (0..4).map(chain).collect_vec();
        let tolls = (0..4).map(|k| random.u64(..5).min(value(&[k]))).collect_vec();
        let holds = (0..4).powerset().all(|readers| {
            let met = chains.iter().filter(|chain| chain.0.iter().any(|k| readers.contains(k)));
            met.map(|chain| chain.1).sum::<u64>()
                <= 4 + readers.iter().map(|&k| tolls[k]).sum::<u64>()
        });
        let quarters = |count: u64| Rational::ratio(count, 4);
        let constant: u64 = chains.iter().map(|(chain, weight)| value(chain) * weight).sum();
        let prices = (0..4).map(|k| quarters(tolls[k] * value(&[k]))).collect_vec();
        let step = |(chain, weight): &(Vec<usize>, u64)| json!({"weight": quarters(*weight), "chain": chain.iter().map(|k| k + 1).collect_vec()});
        let steps = chains.iter().map(step).collect_vec();
        let entropy = json!({"entropy": {"receivers": [1, 2, 3, 4], "steps": steps}});
        for proof in [json!({"patterns": steps}), entropy] {
            let accepts = |constant| {
                let line = json!({"constant": quarters(constant), "prices": prices});
                verdict(&problem, json!({"line": line, "proof": proof})).is_ok()
            };
            assert_eq!((accepts(constant), accepts(constant + 1)), (holds, false));
        }
        accepted += usize::from(holds);
    }
    assert!((250..750).contains(&accepted), "only one kind was tried: {accepted} of 1000 hold");
}

#[test]
fn an_entropy_proof_takes_any_number_of_messages() {
    let messages = |range: std::ops::Range<usize>| range.map(Message::new);
    let demands = vec![
        Demand::new(messages(0..300), messages(300..501)),
        Demand::new(messages(300..500), messages(0..100)),
    ];
    let problem = Problem::new(501, demands).unwrap();
    let proof = |known: usize| {
        let count =
            json!({"symbols": [[]], "given": {"messages": messages(0..known).collect_vec()}});
        let proof = json!({"receivers": [1, 2], "steps": [{"weight": "1", "count": count}]});
        json!({"line": {"constant": 500 - known, "prices": [0, 0]}, "proof": {"entropy": proof}})
    };
    assert_eq!(verdict(&problem, proof(100)), Ok(()));
    assert!(verdict(&problem, proof(99)).unwrap_err().contains("do not cancel"));
}

#[test]
fn lines_of_components_add_only_under_their_rules() {
    let certificate = |constant: u32, prices: &[u32], proof: Value| json!({"line": {"constant": constant, "prices": prices}, "proof": proof});
    let chains = |chains: &[&[u32]]| json!({"patterns": chains.iter().map(|chain| json!({"weight": 1, "chain": chain})).collect_vec()});
    let sum = |constant, prices: &[u32], parts: &[(Value, &Value)]| {
        let parts =
            parts.iter().map(|(copies, proof)| json!({"copies": copies, "certificate": proof}));
        certificate(constant, prices, json!({"components": parts.collect_vec()}))
    };
    let single = certificate(1, &[0], chains(&[&[1]]));
    let false_single = certificate(2, &[0], chains(&[&[1]]));
    let cycle = certificate(6, &[1; 3], chains(&[&[2, 1], &[3, 2], &[1, 3]]));
    let singles = sum(2, &[0; 2], &[(json!([[1], [2]]), &single)]);
    let cycles = |copies| sum(12, &[1; 6], &[(copies, &cycle)]);
    let (both, apart) = (json!([[1, 2, 3], [4, 5, 6]]), "(1|2),(2|3),(3|1),(4|5),(5|6),(6|4)");
    let cases = [
        ("(1|2),(2|-)", singles.clone(), ""),
        ("(1|2,3),(2|3)", singles.clone(), ""),
        ("(1|2),(2|1)", singles.clone(), "strongly connected"),
        ("(1|-),(1|2)", singles.clone(), "strongly connected"),
        ("(1|-),(2,3|-)", singles.clone(), "not the same problem"),
        ("(1|-),(2|-)", sum(3, &[0; 2], &[(json!([[1], [2]]), &single)]), "the constant 2"),
        ("(1|-),(2|-)", sum(2, &[0; 2], &[(json!([[1], [1]]), &single)]), "twice"),
        ("(1|-),(2|-)", sum(2, &[0; 2], &[(json!([[1], [3]]), &single)]), "receiver 3"),
        ("(1|-),(2|-)", sum(1, &[0; 2], &[(json!([[]]), &single)]), "empty"),
        ("(1|-),(2|-)", sum(2, &[0; 2], &[(json!([[1]]), &false_single)]), "component 1: "),
        (apart, cycles(both.clone()), ""),
        (apart, cycles(json!([[1, 2, 3], [4, 6, 5]])), "not the same problem"),
        (apart, sum(12, &[0; 6], &[(both.clone(), &cycle)]), "other prices"),
        (
            apart,
            sum(12, &[1; 6], &[(json!([[1, 2, 3]]), &cycle), (json!([[4, 5, 6]]), &cycle)]),
            "only over copies of one",
        ),
        ("(1|2,4),(2|3),(3|1),(4|5),(5|6),(6|4)", cycles(both.clone()), "{1,4} join two copies"),
        ("(1|2),(2|3),(3|1),(1|2),(2|3),(3|1)", cycles(both), "join two copies"),
    ];
    for (problem, certificate, reason) in cases {
        let failure = verdict(&problem.parse().unwrap(), certificate).err().unwrap_or_default();
        assert!(
            failure.contains(reason) && failure.is_empty() == reason.is_empty(),
            "{problem}: {failure}"
        );
    }
    let unequal = "(1|-),(2|-)".parse::<Problem>().unwrap().with_spelt_sizes(["1", "1/2"]).unwrap();
    assert!(verdict(&unequal, singles).unwrap_err().contains("not the same problem"));
}
