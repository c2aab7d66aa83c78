//! The end of a compressed file's name.

use std::path::{Path, PathBuf, is_separator};

use crate::cli::system::path_of;

const USUAL: &str = ".huff";

#[derive(clap::Args, Default)]
pub struct Suffix {
    /// The end of compressed files' names [default: .huff]
    #[arg(short = 'S', long, value_name = "SUFFIX", value_parser = parse)]
    suffix: Option<String>,
}

fn parse(text: &str) -> Result<String, &'static str> {
    match text.is_empty() || text.contains(is_separator) {
        true => Err("give the end of a file name, as in .hf"),
        false => Ok(text.into()),
    }
}

impl Suffix {
    pub fn text(&self) -> &str {
        self.suffix.as_deref().unwrap_or(USUAL)
    }

    pub fn added_to(&self, path: &Path) -> PathBuf {
        let mut name = path.as_os_str().to_owned();
        name.push(self.text());
        name.into()
    }

    /// The path without this suffix or, as in gzip, without the usual one.
    pub fn taken_from(&self, path: &Path) -> Option<PathBuf> {
        let name = path.file_name()?.as_encoded_bytes();
        let stem = [self.text(), USUAL]
            .iter()
            .find_map(|end| name.strip_suffix(end.as_bytes()))?;
        let whole = path.as_os_str().as_encoded_bytes();
        let folder = whole.strip_suffix(name).filter(|_| !stem.is_empty())?;
        Some(path_of(&whole[..folder.len() + stem.len()]))
    }

    pub fn is_on(&self, path: &Path) -> bool {
        self.taken_from(path).is_some()
    }
}
