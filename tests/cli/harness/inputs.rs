//! Bytes to give the command: generated, from `fixtures/`, or from the corpus.

use std::fs;
use std::path::{Path, PathBuf};

/// The original bytes in each block of `huff encode -1`.
pub const BLOCK: usize = 256 << 10;

/// Words in a fixed, random order.
pub fn text(len: usize) -> Vec<u8> {
    let words: Vec<_> = "the only copy of a file is safe with us\n"
        .split_inclusive(' ')
        .collect();
    let mut random = fastrand::Rng::with_seed(1);
    let words = std::iter::repeat_with(|| words[random.usize(..words.len())]);
    words.flat_map(str::bytes).take(len).collect()
}

pub fn fixture_path(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("fixtures")
        .join(name)
}

pub fn fixture(name: &str) -> Vec<u8> {
    fs::read(fixture_path(name)).unwrap()
}

pub fn corpus_path(name: &str) -> PathBuf {
    let folder = std::env::var_os("HUFF_CORPUS").expect("HUFF_CORPUS names the corpus folder");
    Path::new(&folder).join(name)
}

pub fn corpus(name: &str) -> Vec<u8> {
    fs::read(corpus_path(name)).unwrap()
}

pub fn files_in(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).unwrap();
    let mut paths: Vec<PathBuf> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths
}

pub fn noise(seed: u64, length: usize) -> Vec<u8> {
    let mut bytes = vec![0; length];
    fastrand::Rng::with_seed(seed).fill(&mut bytes);
    bytes
}
