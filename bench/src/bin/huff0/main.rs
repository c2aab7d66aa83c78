//! The library beside huff0, in memory and on one core.
//!
//! Both build their tables and hand each block to the caller from a buffer that
//! they reuse. Only huff also computes checksums and copies its input in.

mod command;
mod rival;

use std::hint::black_box;
use std::io::{self, BufRead, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use clap::{Parser, ValueEnum};
use command::Repeated;
use huff::{Backend, Decoder, Encoder, Level, Options, Symbols};
use huff_bench::{Contender, geometric_mean, in_turns, short_name};
use rival::Huff0;

/// Smaller files are shown, and left out of the means.
const SHORTEST_IN_MEANS: usize = 500_000;

/// Time huff beside huff0, in turns, on each vector back end that the CPU has
#[derive(Parser)]
struct Args {
    #[arg(required = true)]
    files: Vec<PathBuf>,
    /// What huff does
    #[arg(long, default_value = "bytes")]
    mode: Mode,
    /// Time only this back end
    #[arg(long)]
    backend: Option<String>,
    /// Take the user time of this huff binary in place of the library's time
    #[arg(long)]
    command: Option<PathBuf>,
    /// How long to time each file
    #[arg(long, default_value_t = 1.0)]
    seconds: f64,
}

#[derive(Clone, Copy, ValueEnum)]
enum Mode {
    Bytes,
    Fast,
}

/// huff's figures over huff0's.
struct Ratios {
    encode_speed: f64,
    decode_speed: f64,
    size: f64,
}

fn main() -> Result<()> {
    let args = Args::parse();
    let options = match args.mode {
        Mode::Bytes => Options::default().symbols(Symbols::Bytes),
        Mode::Fast => Options::default().level(Level::Fast),
    };
    let wanted = |backend: &&Backend| match &args.backend {
        Some(name) => name == backend.name(),
        None => **backend != Backend::Scalar,
    };
    for &backend in Backend::ALL.iter().filter(wanted) {
        let Ok(options) = options.clone().backend(backend) else {
            println!("{}: this CPU lacks it\n", backend.name());
            continue;
        };
        println!(
            "{:22}{:^24}{:^24}{:^24}",
            backend.name(),
            "encode, MB/s",
            "decode, MB/s",
            "size, %"
        );
        println!("{:22}{}", "", "    huff   huff0   ratio".repeat(3));
        let mut all = Vec::new();
        for path in &args.files {
            let original = std::fs::read(path).with_context(|| path.display().to_string())?;
            let ratios = compare(path, &original, &options, &args)?;
            all.extend((original.len() > SHORTEST_IN_MEANS).then_some(ratios));
        }
        let mean = |field: fn(&Ratios) -> f64| geometric_mean(all.iter().map(field));
        let (encode, decode) = (
            mean(|file| file.encode_speed),
            mean(|file| file.decode_speed),
        );
        println!(
            "{:22}{encode:24.2}{decode:24.2}{:24.4}\n",
            "mean, over 500 KB",
            mean(|file| file.size)
        );
    }
    Ok(())
}

fn compare(path: &Path, original: &[u8], options: &Options, args: &Args) -> Result<Ratios> {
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
    let mut time_with = |huff_encode: Contender, huff_decode: Contender| {
        let contenders: [Contender; 4] = [
            huff_encode,
            &mut || encoder.encode(original, |_, coded| _ = black_box(coded)),
            huff_decode,
            &mut || decoder.decode(&blocks, |bytes| _ = black_box(bytes)),
        ];
        in_turns(Duration::from_secs_f64(args.seconds), contenders)
    };
    let seconds = if let Some(huff) = &args.command {
        let (scratch, backend) = (tempfile::tempdir()?, options.active_backend());
        let flag = match args.mode {
            Mode::Bytes => "--symbols=bytes",
            Mode::Fast => "--fast",
        };
        let [mut encode, mut decode] =
            Repeated::pair(huff, flag, backend, original, scratch.path())?;
        let wall = time_with(&mut || encode.run(), &mut || decode.run())?;
        vec![
            encode.seconds_per_copy(),
            wall[1],
            decode.seconds_per_copy(),
            wall[3],
        ]
    } else {
        time_with(
            &mut || {
                Ok(huff_encoder
                    .write_all(original)
                    .and_then(|()| huff_encoder.flush())?)
            },
            &mut || skip(&mut huff_decoder, original.len()),
        )?
    };

    let speeds: Vec<_> = seconds
        .iter()
        .map(|seconds| original.len() as f64 / seconds / 1e6)
        .collect();
    let sizes = [packed.len(), rival::coded_len(&blocks)]
        .map(|len| 100.0 * len as f64 / original.len() as f64);
    let ratios = Ratios {
        encode_speed: speeds[0] / speeds[1],
        decode_speed: speeds[2] / speeds[3],
        size: sizes[0] / sizes[1],
    };
    print!("{:22}", short_name(path));
    print!(
        "{:8.0}{:8.0}{:8.2}",
        speeds[0], speeds[1], ratios.encode_speed
    );
    print!(
        "{:8.0}{:8.0}{:8.2}",
        speeds[2], speeds[3], ratios.decode_speed
    );
    println!("{:8.2}{:8.2}{:8.4}", sizes[0], sizes[1], ratios.size);
    Ok(ratios)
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
