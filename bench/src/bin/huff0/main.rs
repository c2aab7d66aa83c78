//! The library's plain bytes beside huff0, in memory and on one core.
//!
//! Both build their tables and hand each block to the caller from a buffer that
//! they reuse. Only huff also computes checksums and copies its input in.

mod rival;

use std::hint::black_box;
use std::io::{self, BufRead, Write};
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use clap::Parser;
use huff::{Backend, Decoder, Encoder, Options, Symbols};
use huff_bench::Duel;
use rival::Huff0;

/// Time huff beside huff0, and print a line for each file
#[derive(Parser)]
struct Args {
    files: Vec<PathBuf>,
    /// Without this, list the back ends that the CPU can run
    #[arg(long)]
    backend: Option<String>,
    /// How long to time each file
    #[arg(long, default_value_t = 1.0)]
    seconds: f64,
}

fn main() -> Result<()> {
    let args = Args::parse();
    let mut backends = Backend::ALL.iter().filter(|backend| backend.is_supported());
    let Some(name) = args.backend else {
        backends.for_each(|backend| println!("{}", backend.name()));
        return Ok(());
    };
    let backend = backends.find(|backend| backend.name() == name);
    let backend = *backend.context("this CPU has no such back end")?;
    let options = Options::default()
        .symbols(Symbols::Bytes)
        .backend(backend)?;
    for path in &args.files {
        let original = std::fs::read(path).with_context(|| path.display().to_string())?;
        compare(&original, &options, args.seconds)?;
    }
    Ok(())
}

fn compare(original: &[u8], options: &Options, seconds: f64) -> Result<()> {
    let mut packed = Vec::new();
    huff::encode(original, &mut packed, options)?;
    ensure!(huff::decompress(&packed)? == original, "huff lost data");
    let (mut encoder, mut decoder) = (Huff0::new(), Huff0::new());
    let (mut blocks, mut restored) = (Vec::new(), Vec::new());
    encoder.encode(original, |len, coded| blocks.push((len, coded.to_vec())))?;
    decoder.decode(&blocks, |bytes| restored.extend_from_slice(bytes))?;
    ensure!(restored == original, "huff0 lost data");

    // Every round continues one stream, so that both sides keep their buffers.
    let mut huff_encoder = Encoder::new(Unseen, options);
    let mut huff_decoder = Decoder::new(
        Endless {
            bytes: &packed,
            rest: &[],
        },
        options,
    );
    Duel {
        original_len: original.len(),
        packed_lens: [packed.len(), rival::coded_len(&blocks)],
        encoders: [
            &mut || {
                huff_encoder.write_all(original)?;
                Ok(huff_encoder.flush()?)
            },
            &mut || encoder.encode(original, |_, coded| _ = black_box(coded)),
        ],
        decoders: [&mut || skip(&mut huff_decoder, original.len()), &mut || {
            decoder.decode(&blocks, |bytes| _ = black_box(bytes))
        }],
    }
    .report(seconds)
}

fn skip(decoder: &mut impl BufRead, mut len: usize) -> Result<()> {
    while len > 0 {
        let block_len = black_box(decoder.fill_buf()?).len();
        decoder.consume(block_len);
        len -= block_len;
    }
    Ok(())
}

/// A sink that the compiler cannot see through.
struct Unseen;

impl Write for Unseen {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        Ok(black_box(bytes).len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// The same bytes, again and again.
struct Endless<'a> {
    bytes: &'a [u8],
    rest: &'a [u8],
}

impl io::Read for Endless<'_> {
    fn read(&mut self, space: &mut [u8]) -> io::Result<usize> {
        if self.rest.is_empty() {
            self.rest = self.bytes;
        }
        self.rest.read(space)
    }
}
