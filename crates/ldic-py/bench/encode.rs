//! The Rust side of `overhead.py`: `encode CODE.json BYTES` prints the seconds that it takes to
//! encode messages of that many bytes each, the second time.

use std::error::Error;
use std::hint::black_box;
use std::time::Instant;
use std::{env, fs};

use ldic_code::{Code, Document};
use ldic_codec::{Encoder, Layout, Manifest};

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<_> = env::args().collect();
    let [_, path, length] = &arguments[..] else { Err("usage: encode CODE.json BYTES")? };
    let Document::Code(document) = Document::from_json(&fs::read_to_string(path)?)? else {
        Err("the document is not a code")?
    };
    let (count, length) = (document.code.problem().message_count(), length.parse()?);
    let messages = vec![vec![1_u8; length]; count];
    let layout = Layout::new(document.code, vec![length as u64; count])?;
    let encoder = Encoder::new(&layout);
    black_box(encoder.encode(&messages)?);
    let started = Instant::now();
    let symbols = encoder.encode(&messages)?;
    black_box(Manifest::new(&messages, &symbols).to_bytes());
    println!("{}", started.elapsed().as_secs_f64());
    Ok(())
}
