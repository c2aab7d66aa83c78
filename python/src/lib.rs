//! The compiled half of the Python package. `huff/_native.pyi` declares it, and
//! the Python half turns it into files. All coding is done without the GIL.

mod decoder;
mod encoder;

use std::io::{self, Cursor};
use std::sync::{Mutex, MutexGuard, PoisonError};

use huff::{Compressor, Decompressor, Level, Options};
use pyo3::exceptions::{PyOSError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyBytes;

pyo3::create_exception!(
    huff,
    HuffError,
    PyOSError,
    "The data is damaged, cut short, not huff's, or longer than the limit."
);

/// Below this, copying the input for threads costs more than a second one gains.
const SHORTEST_THREADED: usize = 1 << 20;

/// An exception that a Python file raised comes back as it was.
fn exception(error: impl Into<io::Error>) -> PyErr {
    let error = error.into();
    match error.get_ref() {
        Some(cause) if cause.is::<huff::Error>() => HuffError::new_err(cause.to_string()),
        _ => error.into(),
    }
}

fn options(level: i64) -> PyResult<Options> {
    let known = u32::try_from(level).ok().and_then(Level::new);
    let unknown = || PyValueError::new_err(format!("the level must be from 1 to 9, not {level}"));
    Ok(Options::default().level(known.ok_or_else(unknown)?))
}

/// The coders refuse further work after a panic, so poison adds nothing.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

#[pyfunction]
fn compress<'py>(py: Python<'py>, data: &[u8], level: i64) -> PyResult<Bound<'py, PyBytes>> {
    let (options, mut packed) = (options(level)?, Vec::new());
    py.detach(|| match data.len() > SHORTEST_THREADED {
        true => huff::encode(data, &mut packed, &options).map(drop),
        false => Compressor::new(&options).compress(data, &mut packed),
    })
    .map_err(exception)?;
    Ok(PyBytes::new(py, &packed))
}

#[pyfunction]
fn decompress<'py>(
    py: Python<'py>,
    data: &[u8],
    limit: Option<usize>,
) -> PyResult<Bound<'py, PyBytes>> {
    // Only the decoder without a limit has threads. It holds each block to the length in its header.
    let fits = |limit| huff::info(Cursor::new(data)).is_ok_and(|info| info.sizes.original <= limit);
    let original = py.detach(|| match limit {
        Some(limit) if !fits(limit as u64) => {
            let mut original = Vec::new();
            Decompressor::new(&Options::default()).decompress(data, &mut original, limit)?;
            Ok(original)
        }
        _ => huff::decompress(data),
    });
    Ok(PyBytes::new(py, &original.map_err(exception)?))
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::{HuffError, compress, decoder::Decoder, decompress, encoder::Encoder};
}
