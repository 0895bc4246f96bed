//! Each kernel against `galois_2p8`.

use galois_2p8::{Field, GeneralField, IrreducablePolynomial};
use ldic_field::Gf;

use super::{Arithmetic, Input, Kernel, MAX_OUTPUTS, Store, Table, Tables};

const STORES: [Store; 3] = [Store::Replace, Store::Bypass, Store::Add];

/// Draws as many random bytes as it is asked for.
fn noise(seed: u64) -> impl FnMut(usize) -> Vec<u8> {
    let mut random = fastrand::Rng::with_seed(seed);
    move |length| {
        let mut bytes = vec![0; length];
        random.fill(&mut bytes);
        bytes
    }
}

struct Oracle {
    products: Vec<[u8; 256]>,
    tables: Tables,
}

impl Oracle {
    fn new(polynomial: IrreducablePolynomial, modulus: u64) -> Self {
        let field = GeneralField::new(polynomial);
        Self {
            products: (0..=255).map(|a| std::array::from_fn(|b| field.mult(a, b as u8))).collect(),
            tables: Tables::new(&Gf::with_modulus(256, modulus).unwrap()),
        }
    }

    /// Each column is a source's coefficient in each output.
    fn check(&self, columns: &[Vec<u8>], length: usize, shift: usize, store: Store) {
        let mut noise = noise((length * 64 + shift) as u64);
        let range = shift..shift + length;
        let sources: Vec<_> = (0..columns.len()).map(|skew| noise(skew + range.end)).collect();
        let tables: Vec<Vec<Table>> = columns
            .iter()
            .map(|column| column.iter().map(|&c| self.tables.of(c)).collect())
            .collect();
        let input = |skew: usize| Input { bytes: &sources[skew][skew..], tables: &tables[skew] };
        let inputs: Vec<_> = (0..columns.len()).map(input).collect();
        let rows = columns.first().map_or(1, Vec::len);
        // One stride for all rows gives them one alignment, so that some stores do bypass.
        let stride = (range.end + 40).next_multiple_of(64);
        let before = noise(rows * stride);
        let mut expected = before.clone();
        for (row, sums) in expected.chunks_mut(stride).enumerate() {
            if store != Store::Add {
                sums[range.clone()].fill(0);
            }
            for (column, input) in columns.iter().zip(&inputs) {
                let products = &self.products[usize::from(column[row])];
                range.clone().for_each(|at| sums[at] ^= products[usize::from(input.bytes[at])]);
            }
        }
        let is_sum = columns.iter().all(|column| column == &[1]);
        let arithmetic = if is_sum { Arithmetic::Sums } else { Arithmetic::Products };
        for kernel in Kernel::all() {
            let mut actual = before.clone();
            let mut outputs: Vec<_> = actual.chunks_mut(stride).collect();
            kernel.combine(arithmetic, &inputs, &mut outputs, range.clone(), store);
            assert!(actual == expected, "{kernel:?} {store:?} {columns:?} over {range:?}");
        }
    }
}

#[test]
fn every_coefficient_times_every_byte() {
    let moduli =
        [(IrreducablePolynomial::Poly84320, 0x11d), (IrreducablePolynomial::Poly84310, 0x11b)];
    let bytes: Vec<u8> = (0..=255).collect();
    for (polynomial, modulus) in moduli {
        let oracle = Oracle::new(polynomial, modulus);
        for coefficient in 0..=255 {
            let inputs = [Input { bytes: &bytes, tables: &[oracle.tables.of(coefficient)] }];
            for (kernel, step) in Kernel::all().flat_map(|kernel| [(kernel, 1), (kernel, 256)]) {
                let mut products = [0; 256];
                for at in (0..256).step_by(step) {
                    kernel.combine(
                        Arithmetic::Products,
                        &inputs,
                        &mut [&mut products],
                        at..at + step,
                        Store::Replace,
                    );
                }
                assert_eq!(products, oracle.products[usize::from(coefficient)], "{kernel:?}");
            }
            for rows in 2..=MAX_OUTPUTS as u8 {
                let column = (0..rows).map(|row| coefficient.wrapping_add(row * 31)).collect();
                oracle.check(&[column], 300, 0, Store::Replace);
            }
        }
    }
}

#[test]
fn every_length_and_misalignment() {
    let oracle = Oracle::new(IrreducablePolynomial::Poly84320, 0x11d);
    let mut random = fastrand::Rng::with_seed(1);
    for (rows, greatest) in (1..=MAX_OUTPUTS).flat_map(|rows| [(rows, 1), (rows, 255)]) {
        for length in (0..=320).chain([511, 512, 513, 1023, 1100, 2047, 2048, 4200]) {
            for (shift, store) in [0, 1, 8, 16, 31, 32, 48, 63]
                .into_iter()
                .flat_map(|shift| STORES.map(|store| (shift, store)))
            {
                let sources = random.usize(0..7);
                let column =
                    |_| (0..rows).map(|_| random.u8(u8::from(rows == 1)..=greatest)).collect();
                oracle.check(&(0..sources).map(column).collect::<Vec<_>>(), length, shift, store);
            }
        }
    }
}

#[test]
fn plain_sums_of_every_count() {
    let reference = Oracle::new(IrreducablePolynomial::Poly84320, 0x11d);
    for count in 1..=9 {
        for length in (15..=260).chain([1100]) {
            for (shift, store) in
                [0, 1, 31].into_iter().flat_map(|shift| STORES.map(|store| (shift, store)))
            {
                reference.check(&vec![vec![1]; count], length, shift, store);
            }
        }
    }
}

#[test]
fn a_direct_sum_is_right_or_leaves_the_output_alone() {
    let mut noise = noise(2);
    let sources: Vec<_> = (0..10).map(|_| noise(2048)).collect();
    let sources: Vec<_> = sources.iter().map(Vec::as_slice).collect();
    for (count, length) in (1..=10).flat_map(|count| [512, 1000, 2048, 4096].map(|l| (count, l))) {
        let (picks, before) = (Vec::from_iter(10 - count..10), noise(length));
        for (kernel, adds) in Kernel::all().flat_map(|kernel| [(kernel, false), (kernel, true)]) {
            let mut output = before.clone();
            let is_done = kernel.sum(&picks, &sources, &mut output, 0..length, adds);
            assert_eq!(is_done, kernel.name != "portable" && [512, 2048].contains(&length));
            let sum = |at: usize| {
                let start = if adds { before[at] } else { 0 };
                picks.iter().fold(start, |sum, &pick| sum ^ sources[pick][at])
            };
            assert!(
                output == if is_done { (0..length).map(sum).collect() } else { before.clone() }
            );
        }
    }
}

#[test]
#[cfg(target_arch = "aarch64")]
fn arm_has_a_vector_kernel() {
    assert_eq!(Kernel::best().name, "NEON");
}
