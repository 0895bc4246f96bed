//! The kernel on one thread, beside ISA-L on the same matrices and buffers.

use std::hint::black_box;
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use ldic_codec::{Tables, Transform};
use ldic_field::Gf;

use super::isal::Isal;

const SIZES: [(&str, usize); 3] = [("4 KiB", 4 << 10), ("64 KiB", 64 << 10), ("16 MiB", 16 << 20)];

/// The contestants take turns for this long, and at least [`ROUNDS`] times, and the best turn of
/// each counts. Other work on the machine then affects them alike.
const CONTEST: Duration = Duration::from_millis(400);
const ROUNDS: usize = 7;

/// The bytes of messages in one turn, unless one call has more.
const TURN: usize = 8 << 20;

/// A coefficient for each symbol and message.
type Matrix = Vec<Vec<u8>>;

/// Among them are the stripes of bundles. One of 10 sites cancels 17 parts from 7 symbols and then
/// solves for 7, and one of 50 sites does so with 32 and 14. The last stripes are single sums.
fn matrices() -> Vec<(String, Matrix)> {
    let mut random = fastrand::Rng::with_seed(1);
    let mut filled = |messages, symbols, least, greatest| -> Matrix {
        (0..symbols).map(|_| (0..messages).map(|_| random.u8(least..=greatest)).collect()).collect()
    };
    let cycle = (1..5).map(|other| (0..5).map(|j| u8::from(j == 0 || j == other)).collect());
    let named = [
        ("dense GF(256)", filled(4, 2, 2, 255)),
        ("dense GF(256)", filled(7, 7, 2, 255)),
        ("dense GF(256)", filled(10, 4, 2, 255)),
        ("dense GF(256)", filled(17, 7, 2, 255)),
        ("dense GF(256)", filled(14, 14, 2, 255)),
        ("dense GF(256)", filled(32, 14, 2, 255)),
        ("binary cycle", cycle.collect()),
        ("binary clique", filled(2, 1, 1, 1)),
        ("binary clique", filled(3, 1, 1, 1)),
        ("binary clique", filled(8, 1, 1, 1)),
        ("binary random", filled(16, 8, 0, 1)),
    ];
    let sized =
        |(name, rows): (_, Matrix)| (format!("{name}, {} → {}", rows[0].len(), rows.len()), rows);
    named.map(sized).into()
}

pub(super) fn run(isal: &Isal) -> Result<()> {
    let kernel = Transform::kernel();
    println!("One thread of {kernel}, in GB/s of messages. memcpy copies each message once.\n");
    println!("| Code, messages → symbols | Symbol |  ldic | ISA-L | memcpy | ldic / ISA-L |");
    println!("| ------------------------ | -----: | ----: | ----: | -----: | -----------: |");
    for (name, matrix) in matrices() {
        for (size_name, size) in SIZES {
            let [ldic, rival, copy] = speeds(isal, &matrix, size)?;
            let ratio = ldic / rival;
            println!(
                "| {name:24} | {size_name:>6} | {ldic:5.1} | {rival:5.1} | {copy:6.1} | {ratio:11.2}× |"
            );
        }
    }
    println!();
    Ok(())
}

fn speeds(isal: &Isal, matrix: &Matrix, size: usize) -> Result<[f64; 3]> {
    let mut memory = vec![vec![0; size + 64]; matrix[0].len() + matrix.len()];
    let mut buffers = memory.iter_mut().map(|buffer| {
        let skip = buffer.as_ptr().addr().wrapping_neg() % 64;
        &mut buffer[skip..skip + size]
    });
    let mut outputs: Vec<_> = buffers.by_ref().take(matrix.len()).collect();
    let mut random = fastrand::Rng::with_seed(2);
    let sources: Vec<_> = buffers
        .map(|source| {
            random.fill(source);
            &*source
        })
        .collect();
    let terms =
        |row: &Vec<u8>| row.iter().copied().enumerate().filter(|term| term.1 != 0).collect();
    let rows: Vec<_> = matrix.iter().map(terms).collect();
    let transform = Transform::new(&rows, &Tables::new(&Gf::new(256)?));
    transform.apply(&sources, &mut outputs);
    let ours: Vec<_> = outputs.iter().map(|output| output.to_vec()).collect();
    isal.encoder(matrix, &sources, &mut outputs)?();
    ensure!(ours == outputs, "ldic and ISA-L give different symbols");

    let bytes = size * sources.len();
    let calls = TURN.div_ceil(bytes);
    let speed = |call: &mut dyn FnMut()| {
        // A turn that fits the cache should not pay for the state that the last one left it in.
        if calls > 1 {
            call();
        }
        let start = Instant::now();
        (0..calls).for_each(|_| call());
        (calls * bytes) as f64 / start.elapsed().as_secs_f64() / 1e9
    };
    let (mut best, start) = ([0.0; 3], Instant::now());
    for _ in (0..).take_while(|&round| round < ROUNDS || start.elapsed() < CONTEST) {
        let ldic = speed(&mut || transform.apply(&sources, black_box(&mut outputs)));
        let rival = speed(&mut *isal.encoder(matrix, &sources, &mut outputs)?);
        let turns = [ldic, rival, speed(&mut || copy(&sources, black_box(&mut outputs)))];
        best = std::array::from_fn(|at| turns[at].max(best[at]));
    }
    Ok(best)
}

fn copy(sources: &[&[u8]], outputs: &mut [&mut [u8]]) {
    for (source, output) in sources.iter().zip((0..outputs.len()).cycle()) {
        outputs[output].copy_from_slice(source);
    }
}
