//! The `huff` command beside other compressors' commands, from start to exit.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use clap::Parser;
use huff_bench::{in_turns, short_name};

const BIG_LEN: usize = 200_000_000;
const SMALL_LEN: usize = 1000;

/// Time whole commands in turns. Needs gzip, pigz, zstd, xz and lz4
#[derive(Parser)]
struct Args {
    /// The huff binary
    huff: String,
    #[arg(required = true)]
    files: Vec<PathBuf>,
    /// Join the files into 200 MB and use all cores, in place of timing each on one
    #[arg(long)]
    joined: bool,
    /// How long to time each comparison
    #[arg(long, default_value_t = 2.0)]
    seconds: f64,
}

/// A compressor's name, and its two command lines, which lack only a file name.
struct Tool<'a> {
    name: &'a str,
    encode: Vec<&'a str>,
    decode: Vec<&'a str>,
}

impl<'a> Tool<'a> {
    fn huff(binary: &'a str, name: &'a str, level: &'a str, threads: &'a str) -> Self {
        let encode = vec![binary, "encode", "-c", level, threads];
        Self {
            name,
            encode,
            decode: vec![binary, "decode", "-c", threads],
        }
    }

    fn other(name: &'a str) -> Self {
        let encode: Vec<_> = name.split(' ').chain(["-c"]).collect();
        Self {
            name,
            decode: vec![encode[0], "-dc"],
            encode,
        }
    }
}

fn main() -> Result<()> {
    let args = Args::parse();
    let (huff, budget) = (&*args.huff, Duration::from_secs_f64(args.seconds));
    let scratch = tempfile::tempdir()?;
    println!(
        "{:22}{:16}{:>8}{:>14}{:>14}",
        "", "", "size, %", "encode, MB/s", "decode, MB/s"
    );
    if args.joined {
        return joined(huff, &args.files, scratch.path(), budget);
    }
    let levels = [
        ("huff --fast", "--fast"),
        ("huff", "-6"),
        ("huff --best", "--best"),
    ];
    let ours = levels.map(|(name, level)| Tool::huff(huff, name, level, "-T1"));
    let others = ["gzip -6", "gzip -9", "zstd -3", "xz -6 -T1"].map(Tool::other);
    let tools: Vec<_> = ours.into_iter().chain(others).collect();
    args.files
        .iter()
        .try_for_each(|file| compare(&tools, file, scratch.path(), budget))
}

fn run(words: &[&str], file: &Path, output: impl Into<Stdio>) -> Result<()> {
    let status = Command::new(words[0])
        .args(&words[1..])
        .arg(file)
        .stdout(output)
        .status();
    ensure!(
        status.with_context(|| words[0].to_owned())?.success(),
        "{words:?} failed"
    );
    Ok(())
}

/// Times commands, each with its file, that write to the null device.
fn time(commands: &[(&[&str], &Path)], budget: Duration) -> Result<Vec<f64>> {
    let mut runs: Vec<_> = commands
        .iter()
        .map(|&(words, file)| move || run(words, file, Stdio::null()))
        .collect();
    in_turns(budget, runs.iter_mut().map(|run| run as _))
}

fn compare(tools: &[Tool], file: &Path, scratch: &Path, budget: Duration) -> Result<()> {
    let packed: Vec<_> = (0..tools.len())
        .map(|index| scratch.join(index.to_string()))
        .collect();
    for (tool, packed) in tools.iter().zip(&packed) {
        run(&tool.encode, file, File::create(packed)?)?;
    }
    let encodes: Vec<_> = tools.iter().map(|tool| (&tool.encode[..], file)).collect();
    let decodes: Vec<_> = tools
        .iter()
        .zip(&packed)
        .map(|(tool, packed)| (&tool.decode[..], &**packed))
        .collect();
    let seconds = time(&encodes, budget)?
        .into_iter()
        .zip(time(&decodes, budget)?);
    let len = fs::metadata(file)?.len() as f64;
    for ((tool, packed), (encode, decode)) in tools.iter().zip(&packed).zip(seconds) {
        let size = 100.0 * fs::metadata(packed)?.len() as f64 / len;
        let [encode, decode] = [encode, decode].map(|seconds| len / seconds / 1e6);
        println!(
            "{:22}{:16}{size:8.2}{encode:14.1}{decode:14.1}",
            short_name(file),
            tool.name
        );
    }
    Ok(())
}

fn joined(huff: &str, files: &[PathBuf], scratch: &Path, budget: Duration) -> Result<()> {
    let all = files
        .iter()
        .map(fs::read)
        .collect::<Result<Vec<_>, _>>()?
        .concat();
    let [big, small, packed, copy] =
        ["200 MB", "1 KB", "big.huff", "copy"].map(|name| scratch.join(name));
    fs::write(&big, &all.repeat(BIG_LEN.div_ceil(all.len()))[..BIG_LEN])?;
    fs::write(&small, &all[..SMALL_LEN.min(all.len())])?;
    let (fast, default) = (
        Tool::huff(huff, "huff --fast", "--fast", "-T0"),
        Tool::huff(huff, "huff", "-6", "-T0"),
    );
    run(&fast.encode, &big, File::create(&packed)?)?;

    compare(
        &[
            fast,
            default,
            Tool::other("pigz -H"),
            Tool::other("lz4"),
            Tool::other("zstd -3 -T0"),
        ],
        &big,
        scratch,
        budget,
    )?;

    let (packed, big) = (packed.to_string_lossy(), big.to_string_lossy());
    let [decode, cp] = time_making(
        [
            (&[huff, "decode", "-q", &packed, "-o"], &copy, &copy),
            (&["cp", &big], &copy, &copy),
        ],
        budget / 4,
    )?;
    println!(
        "200 MB to a file: huff decode {:.0} ms, cp {:.0} ms",
        1e3 * decode,
        1e3 * cp
    );
    let [encode, gzip] = time_making(
        [
            (
                &[huff, "encode", "-q"],
                &small,
                &small.with_extension("huff"),
            ),
            (&["gzip", "-k"], &small, &small.with_extension("gz")),
        ],
        budget / 4,
    )?;
    println!(
        "1 KB to a file: huff encode {:.2} ms, gzip {:.2} ms",
        1e3 * encode,
        1e3 * gzip
    );
    Ok(())
}

/// Times two commands, each with its last argument and the file that it makes.
fn time_making(commands: [(&[&str], &Path, &Path); 2], budget: Duration) -> Result<[f64; 2]> {
    let mut makes = commands.map(|(words, file, _)| move || run(words, file, Stdio::null()));
    // Removing the file is timed apart, as a turn of its own.
    let mut removes = commands.map(|(.., made)| move || Ok(fs::remove_file(made)?));
    let turns = makes.iter_mut().zip(&mut removes);
    let seconds = in_turns(
        budget,
        turns.flat_map(|(make, remove)| [make as _, remove as _]),
    )?;
    Ok([seconds[0], seconds[2]])
}
