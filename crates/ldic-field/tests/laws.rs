//! One suite of field and elimination laws, run against every field.

#![allow(missing_docs, reason = "the `ff` derive makes a public type without docs")]

use std::collections::HashSet;

use fastrand::Rng;
use ldic_field::{Ff, Field, FieldError, Gf, Matrix, Span, SparseVector};

#[derive(ff::PrimeField)]
#[PrimeFieldModulus = "2305843009213693951"]
#[PrimeFieldGenerator = "37"]
#[PrimeFieldReprEndianness = "little"]
struct Mersenne61([u64; 1]);

fn field_laws<F: Field>(f: &F, samples: usize) {
    let elements = f.elements(1 << 16);
    assert_eq!(elements[..2], [f.zero(), f.one()]);
    assert_eq!(f.inverse(f.zero()), None);
    let mut rng = Rng::with_seed(1);
    for _ in 0..samples {
        let [a, b, c] = [(); 3].map(|()| elements[rng.usize(..elements.len())]);
        assert_eq!(f.add(a, b), f.add(b, a), "{f:?}");
        assert_eq!(f.mul(a, b), f.mul(b, a), "{f:?}");
        assert_eq!(f.add(f.add(a, b), c), f.add(a, f.add(b, c)), "{f:?}");
        assert_eq!(f.mul(f.mul(a, b), c), f.mul(a, f.mul(b, c)), "{f:?}");
        assert_eq!(f.mul(a, f.add(b, c)), f.add(f.mul(a, b), f.mul(a, c)), "{f:?}");
        assert_eq!((f.add(a, f.zero()), f.mul(a, f.one())), (a, a), "{f:?}");
        assert_eq!(f.add(f.sub(a, b), b), a, "{f:?}");
        assert_eq!(f.div(f.mul(a, b), b), (!f.is_zero(b)).then_some(a), "{f:?}");
    }
}

fn random_rows<F: Field>(f: &F, rng: &mut Rng, most: usize) -> Vec<Vec<F::Element>> {
    let elements = f.elements(5);
    let (height, width) = (rng.usize(1..=most), rng.usize(1..=most));
    let mut entry = || if rng.bool() { f.zero() } else { elements[rng.usize(..elements.len())] };
    (0..height).map(|_| (0..width).map(|_| entry()).collect()).collect()
}

/// Each answer of a span comes with a witness, which plain products confirm.
fn elimination_laws<F: Field>(f: &F, most: usize) {
    let mut rng = Rng::with_seed(2);
    let dot = |sparse: &SparseVector<F>, entry: &dyn Fn(usize) -> F::Element| {
        sparse.iter().fold(f.zero(), |sum, &(at, a)| f.add(sum, f.mul(a, entry(at))))
    };
    for _ in 0..40 {
        let rows = random_rows(f, &mut rng, most);
        let (mut span, width, mut rank) = (Span::new(f.clone()), rows[0].len(), 0);
        for (index, row) in rows.iter().enumerate() {
            let earlier = &rows[..index];
            let sparse = || row.iter().copied().enumerate().collect();
            let (weights, normal) = (span.express(sparse()), span.separate(sparse()));
            assert_ne!(weights.is_some(), normal.is_some());
            if let Some(weights) = &weights {
                assert!((0..width).all(|j| dot(weights, &|i| earlier[i][j]) == row[j]));
            }
            if let Some(normal) = &normal {
                assert!(earlier.iter().all(|other| dot(normal, &|j| other[j]) == f.zero()));
                assert_eq!(dot(normal, &|j| row[j]), f.one());
                rank += 1;
            }
            assert_eq!((span.insert(sparse()), span.rank()), (normal.is_some(), rank));
        }
        let columns = (0..width).map(|j| rows.iter().map(|row| row[j]).collect()).collect();
        assert_eq!(Matrix::from_rows(f.clone(), columns).unwrap().rank(), rank);
    }
}

#[test]
fn every_small_field_obeys_the_laws() {
    let fields: Vec<_> = (0..=256).filter_map(|order| Gf::new(order).ok()).collect();
    assert_eq!(fields.len(), 54 + 16, "54 primes and 16 higher powers");
    for field in &fields {
        field_laws(field, 2000);
        elimination_laws(field, 6);
    }
    elimination_laws(&Gf::BINARY, 150);
}

#[test]
fn large_primes_obey_the_laws() {
    let fields: Vec<_> = (257..70_000).filter_map(|order| Gf::new(order).ok()).collect();
    assert_eq!(fields.len(), 6542 - 54, "there are 6,542 primes below 65,536");
    for field in fields.iter().rev().step_by(100) {
        field_laws(field, 200);
        elimination_laws(field, 4);
    }
}

#[test]
fn a_derived_field_obeys_the_laws() {
    field_laws(&Ff::<Mersenne61>::default(), 500);
    elimination_laws(&Ff::<Mersenne61>::default(), 6);
}

#[test]
fn rank_counts_the_image() {
    let mut rng = Rng::with_seed(3);
    for order in [2usize, 3, 4] {
        let field = Gf::new(order as u64).unwrap();
        for _ in 0..50 {
            let rows = random_rows(&field, &mut rng, 4);
            let mut image = HashSet::from([vec![0; rows[0].len()]]);
            for row in &rows {
                let add = |sum: &[u16], a| {
                    Vec::from_iter(
                        sum.iter().zip(row).map(|(&s, &b)| field.add(s, field.mul(a, b))),
                    )
                };
                let sums = |sum: Vec<_>| (0..order as u16).map(move |a| add(&sum, a));
                image = image.into_iter().flat_map(sums).collect();
            }
            let rank = Matrix::from_rows(field.clone(), rows).unwrap().rank();
            assert_eq!(image.len(), order.pow(rank as u32));
        }
    }
}

#[test]
fn moduli_are_standard_or_checked() {
    let modulus = |order| Gf::new(order).unwrap().modulus();
    assert_eq!([4, 8, 16, 256, 7].map(modulus), [Some(7), Some(11), Some(19), Some(285), None]);
    assert_eq!(Gf::new(256).unwrap().mul(2, 0x80), 0x1d);
    let aes = Gf::with_modulus(256, 0x11b).unwrap();
    assert_eq!(aes.mul(0x57, 0x83), 0xc1, "the worked product of FIPS 197");
    field_laws(&aes, 2000);
    assert_eq!(Gf::with_modulus(4, 5), Err(FieldError::Modulus { order: 4, modulus: 5 }));
    assert_eq!(Gf::new(6), Err(FieldError::NotPrimePower(6)));
    assert_eq!(Gf::new(512), Err(FieldError::Unsupported(512)));
}
