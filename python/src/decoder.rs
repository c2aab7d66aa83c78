//! Decompression from a Python file.

use std::io::{self, BufRead, Read, Seek, SeekFrom};
use std::sync::Mutex;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::PyBytes;

use crate::{exception, lock};

/// Takes the GIL for each call.
struct PythonFile(Py<PyAny>);

impl Read for PythonFile {
    fn read(&mut self, space: &mut [u8]) -> io::Result<usize> {
        Ok(Python::attach(|py| {
            let bytes = self.0.bind(py).call_method1("read", (space.len(),))?;
            let bytes: PyBackedBytes = bytes.extract()?;
            let too_many = || PyValueError::new_err("read() gave more bytes than were asked for");
            let filled = space.get_mut(..bytes.len()).ok_or_else(too_many)?;
            filled.copy_from_slice(&bytes);
            PyResult::Ok(bytes.len())
        })?)
    }
}

impl Seek for PythonFile {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        Ok(Python::attach(|py| {
            let file = self.0.bind(py);
            let position = match to {
                SeekFrom::Start(offset) => file.call_method1("seek", (offset, 0)),
                SeekFrom::Current(distance) => file.call_method1("seek", (distance, 1)),
                SeekFrom::End(distance) => file.call_method1("seek", (distance, 2)),
            }?;
            // Some files, SFTP's among them, return nothing from a seek.
            (position.extract::<u64>()).or_else(|_| file.call_method0("tell")?.extract())
        })?)
    }
}

#[pyclass(frozen, module = "huff._native")]
pub struct Decoder(Mutex<huff::Decoder<PythonFile>>);

#[pymethods]
impl Decoder {
    #[new]
    fn new(file: Py<PyAny>) -> Self {
        let decoder = huff::Decoder::new(PythonFile(file), &huff::Options::default());
        Self(Mutex::new(decoder))
    }

    fn read<'py>(&self, py: Python<'py>, most: usize) -> PyResult<Bound<'py, PyBytes>> {
        let bytes = py.detach(|| {
            let mut decoder = lock(&self.0);
            let block = decoder.fill_buf()?;
            let bytes = block[..most.min(block.len())].to_vec();
            decoder.consume(bytes.len());
            io::Result::Ok(bytes)
        });
        Ok(PyBytes::new(py, &bytes.map_err(exception)?))
    }

    fn seek(&self, py: Python<'_>, offset: u64) -> PyResult<u64> {
        py.detach(|| {
            let mut decoder = lock(&self.0);
            decoder.seek(SeekFrom::Start(offset))?;
            match decoder.fill_buf()?.is_empty() {
                true => decoder.seek(SeekFrom::End(0)),
                false => Ok(offset),
            }
        })
        .map_err(exception)
    }

    fn tell(&self, py: Python<'_>) -> PyResult<u64> {
        (py.detach(|| lock(&self.0).stream_position())).map_err(exception)
    }
}
