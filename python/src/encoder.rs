//! Compression of one frame, a piece at a time, on all cores.
//!
//! `huff::encode` pulls its input, so it runs on a thread of its own. That thread
//! never touches Python: the caller hands it pieces, and collects what is ready.

use std::io::{self, Cursor, Read, Write};
use std::sync::mpsc::{self, Receiver, SyncSender};
use std::sync::{Arc, Mutex};
use std::thread::{self, JoinHandle};
use std::{mem, panic};

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::{exception, lock, options};

/// The pieces that the caller has sent, as one stream.
struct Input {
    piece: Cursor<Vec<u8>>,
    later: Receiver<Vec<u8>>,
}

impl Read for Input {
    fn read(&mut self, space: &mut [u8]) -> io::Result<usize> {
        while self.piece.position() == self.piece.get_ref().len() as u64 {
            let Ok(piece) = self.later.recv() else { break };
            self.piece = Cursor::new(piece);
        }
        self.piece.read(space)
    }
}

#[derive(Clone, Default)]
struct Output(Arc<Mutex<Vec<u8>>>);

impl Output {
    fn take<'py>(&self, py: Python<'py>) -> Bound<'py, PyBytes> {
        let ready = mem::take(&mut *lock(&self.0));
        PyBytes::new(py, &ready)
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        lock(&self.0).write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

struct Worker {
    /// Sending waits while every thread is busy, which bounds the memory.
    input: SyncSender<Vec<u8>>,
    thread: JoinHandle<Result<huff::Sizes, huff::Error>>,
}

#[pyclass(module = "huff._native")]
pub struct Encoder {
    worker: Option<Worker>,
    output: Output,
}

fn finished() -> PyErr {
    PyValueError::new_err("the frame has been finished")
}

#[pymethods]
impl Encoder {
    #[new]
    fn new(level: i64) -> PyResult<Self> {
        let (options, output) = (options(level)?, Output::default());
        let (input, later) = mpsc::sync_channel(1);
        let piece = Cursor::default();
        let (reader, writer) = (Input { piece, later }, output.clone());
        let thread =
            thread::Builder::new().spawn(move || huff::encode(reader, writer, &options))?;
        let worker = Some(Worker { input, thread });
        Ok(Self { worker, output })
    }

    fn write<'py>(&mut self, py: Python<'py>, data: &[u8]) -> PyResult<Bound<'py, PyBytes>> {
        let worker = self.worker.as_ref().ok_or_else(finished)?;
        match py.detach(|| worker.input.send(data.to_vec())) {
            Ok(()) => Ok(self.output.take(py)),
            // The thread has stopped, and joining it tells why.
            Err(_) => self.finish(py).and_then(|_| Err(finished())),
        }
    }

    fn finish<'py>(&mut self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        let Worker { input, thread } = self.worker.take().ok_or_else(finished)?;
        drop(input);
        let result = py.detach(|| thread.join());
        (result.unwrap_or_else(|cause| panic::resume_unwind(cause))).map_err(exception)?;
        Ok(self.output.take(py))
    }
}
