//! The rules for writing files. Every command writes through here.
//!
//! A file is written under a temporary name beside its place, and renamed only
//! when whole. An [`Output`] that is dropped unfinished leaves nothing behind.

mod temporary;

use std::fs::{self, File, FileTimes, Metadata};
use std::io::{self, IoSlice, IsTerminal, Write};
use std::path::{Path, PathBuf};

use anyhow::Result;

use super::input::Input;
use super::message::{Problem, shown};
use crate::cli::system::{self, Identity, folder_of};
use temporary::Temporary;
pub use temporary::is_temporary;

/// Where results go. Writes are not buffered.
pub struct Output {
    /// What messages call it.
    pub name: String,
    file: File,
    /// `None` where the bytes go straight to their place: a pipe or a device.
    pending: Option<Pending>,
}

struct Pending {
    temporary: Temporary,
    path: PathBuf,
    replace: bool,
    model: Option<Metadata>,
}

impl Output {
    /// Opens `path`, or standard output for `None` or `-`. It may be none of
    /// `inputs`, and replaces a file only with `force` or a person's consent.
    pub fn create(path: Option<&Path>, force: bool, inputs: &[&Input]) -> Result<Self> {
        let path = path.filter(|&path| path != Path::new("-"));
        let descriptor = path.map_or(Some(1), system::descriptor_behind);
        let name = path.map_or("standard output".into(), shown);
        let cannot_open = |error| Problem::io(&name, "open", &error);

        let standard = match descriptor {
            Some(1) => Some(system::standard_stream(io::stdout()).map_err(cannot_open)?),
            Some(2) => Some(system::standard_stream(io::stderr()).map_err(cannot_open)?),
            _ => None,
        };
        let existing = match (&standard, path) {
            (Some(file), _) => file.metadata().ok(),
            (None, path) => path.and_then(|path| fs::metadata(path).ok()),
        };
        let identity = existing
            .as_ref()
            .and_then(|metadata| Identity::of(path, metadata));
        if let Some(input) = inputs
            .iter()
            .find(|input| identity.is_some() && input.identity() == identity)
        {
            let problem = Problem::new(format!(
                "{name}: the output is the same file as the input, {}",
                input.name
            ));
            return Err(problem.hint("write to another name").into());
        }

        let file = match (standard, path) {
            (Some(file), _) => file,
            (None, Some(path))
                if descriptor.is_none() && is_replaceable(path, existing.as_ref()) =>
            {
                return Self::create_file(path, name, force, inputs);
            }
            _ if existing.as_ref().is_some_and(Metadata::is_dir) => {
                let problem = Problem::new(format!("{name}: is a folder"));
                return Err(problem.hint("give the name of the file to write").into());
            }
            (None, path) => {
                // A descriptor may stand for a file that the shell opened with `>>`.
                let append = existing.is_some_and(|metadata| metadata.is_file());
                File::options()
                    .write(true)
                    .append(append)
                    .open(path.unwrap_or(Path::new("")))
                    .map_err(cannot_open)?
            }
        };
        system::widen_pipe(&file);
        Ok(Self {
            name,
            file,
            pending: None,
        })
    }

    fn create_file(path: &Path, name: String, force: bool, inputs: &[&Input]) -> Result<Self> {
        let exists = match fs::symlink_metadata(path) {
            Err(error) if error.kind() != io::ErrorKind::NotFound => {
                return Err(Problem::io(&name, "create", &error).into());
            }
            found => found.is_ok(),
        };
        if exists && !force && !person_agrees_to_replace(&name, inputs) {
            return Err(already_exists(&name).into());
        }
        let (file, temporary) = Temporary::create_in(folder_of(path)).map_err(|error| {
            let problem = Problem::io(&name, "create", &error);
            problem.hint("name a place in a folder that exists and that you may write to")
        })?;
        let pending = Pending {
            temporary,
            path: path.into(),
            replace: force || exists,
            model: None,
        };
        Ok(Self {
            name,
            file,
            pending: Some(pending),
        })
    }

    /// Gives the finished file the mode and times of `input`, if that is a file.
    pub fn modelled_on(mut self, input: &Input) -> Self {
        if let Some(pending) = &mut self.pending {
            pending.model = input.model().cloned();
        }
        self
    }

    pub fn is_terminal(&self) -> bool {
        self.file.is_terminal()
    }

    pub fn is_pipe(&self) -> bool {
        self.file
            .metadata()
            .is_ok_and(|metadata| system::is_pipe(&metadata))
    }

    /// The file that it will make, unless it is a pipe or a device.
    pub fn path(&self) -> Option<&Path> {
        self.pending.as_ref().map(|pending| &*pending.path)
    }

    /// The error to report when a write has failed.
    pub fn failed(&self, error: &io::Error) -> Problem {
        Problem::io(&self.name, "write", error)
    }

    /// Puts the file in its place.
    pub fn finish(self) -> Result<()> {
        finish_together(vec![self])
    }

    /// Puts the file in its place so that it survives a power cut.
    pub fn finish_on_disk(self) -> Result<()> {
        let (name, folder) = (
            self.name.clone(),
            self.path().map(|path| folder_of(path).to_owned()),
        );
        self.close(true)
            .and_then(|closed| temporary::rename_all(closed.into_iter().collect()))?;
        let synced = folder.map_or(Ok(()), |folder| system::sync_folder(&folder));
        Ok(synced.map_err(|error| Problem::io(&name, "sync its folder", &error))?)
    }

    fn close(self, sync: bool) -> Result<Option<Pending>> {
        if let Some(Pending { model, .. }) = &self.pending {
            // Some file systems have no modes or times; the data matters more.
            let _ = system::set_access(&self.file, model.as_ref());
            if let Some((Ok(modified), Ok(accessed))) = model
                .as_ref()
                .map(|model| (model.modified(), model.accessed()))
            {
                let _ = self.file.set_times(
                    FileTimes::new()
                        .set_modified(modified)
                        .set_accessed(accessed),
                );
            }
            if sync {
                self.file.sync_all().map_err(|error| self.failed(&error))?;
            }
        }
        system::close(self.file).map_err(|error| Problem::io(&self.name, "write", &error))?;
        Ok(self.pending)
    }
}

/// Refuses two outputs that would end up as one file.
pub fn check_distinct(first: &Output, second: &Output) -> Result<()> {
    let place = |output: &Output| {
        let path = output.path()?;
        Some(
            fs::canonicalize(folder_of(path))
                .ok()?
                .join(path.file_name()?),
        )
    };
    let identity = |output: &Output| match output.path() {
        Some(path) => Identity::of(Some(path), &fs::symlink_metadata(path).ok()?),
        None => Identity::of(
            None,
            &output.file.metadata().ok().filter(Metadata::is_file)?,
        ),
    };
    let same_place = place(first).is_some() && place(first) == place(second);
    if same_place || identity(first).is_some() && identity(first) == identity(second) {
        let problem = Problem::new(format!(
            "{}: both outputs would go to this one file",
            second.name
        ));
        return Err(problem.hint("give each its own name").into());
    }
    Ok(())
}

/// Puts all the files in their places, or none.
pub fn finish_together(outputs: Vec<Output>) -> Result<()> {
    let closed = outputs
        .into_iter()
        .filter_map(|output| output.close(false).transpose());
    temporary::rename_all(closed.collect::<Result<_>>()?)
}

/// Writes `text` to standard output.
pub fn print(text: &[u8]) -> Result<()> {
    let mut output = Output::create(None, false, &[])?;
    output
        .write_all(text)
        .map_err(|error| output.failed(&error))?;
    output.finish()
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.write(bytes).map_err(leave_if_reader_left)
    }

    fn write_vectored(&mut self, parts: &[IoSlice<'_>]) -> io::Result<usize> {
        self.file
            .write_vectored(parts)
            .map_err(leave_if_reader_left)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Ends the process at once and in silence if nobody reads its output any more.
pub fn leave_if_reader_left(error: io::Error) -> io::Error {
    if error.kind() == io::ErrorKind::BrokenPipe {
        system::die_of_closed_pipe();
    }
    error
}

/// Whether a rename may take the path: it is free, a file, or a link that leads
/// to no pipe or device.
fn is_replaceable(path: &Path, target: Option<&Metadata>) -> bool {
    target.is_none_or(|target| target.is_file() || target.is_dir() && path.is_symlink())
}

fn already_exists(name: &str) -> Problem {
    Problem::new(format!("{name}: already exists"))
        .hint("pass -f to replace it, or write to another name")
}

/// Asks only a person at a terminal, and never takes the answer from the data.
fn person_agrees_to_replace(name: &str, inputs: &[&Input]) -> bool {
    let data_is_typed = inputs
        .iter()
        .any(|input| input.path.is_none() || input.is_terminal());
    if data_is_typed || !io::stdin().is_terminal() || !io::stderr().is_terminal() {
        return false;
    }
    let mut answer = String::new();
    let asked = write!(
        io::stderr(),
        "huff: {name} already exists. Replace it? [y/N] "
    );
    asked
        .and_then(|()| io::stdin().read_line(&mut answer))
        .is_ok()
        && matches!(answer.trim().to_lowercase().as_str(), "y" | "yes")
}
