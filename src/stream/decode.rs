//! Reading frames, whole or in part.

use std::io::{Read, Seek, Write};
use std::ops::{Bound, Range, RangeBounds};

use super::reader::{FrameReader, Located, TableCheck};
use super::{Options, Sizes, pipeline};
use crate::block::{BlockDecoder, BlockKind};
use crate::buffer::Buffer;
use crate::error::{Error, Fault};

/// A thread's memory, whatever the file claims.
const MEMORY_PER_THREAD: usize = 120 << 20;

/// Decompresses bytes in memory. The result can be far larger than the input,
/// so use a [`Decoder`](crate::Decoder) on data that you do not trust.
///
/// # Errors
///
/// If the input is not one or more whole, undamaged frames.
pub fn decompress(compressed: &[u8]) -> Result<Vec<u8>, Error> {
    let mut original = Vec::new();
    decode(compressed, &mut original, &Options::default())?;
    Ok(original)
}

/// Decompresses every frame of `input`, on several threads if it is long. No
/// block is written before its checksum has passed.
///
/// # Errors
///
/// If reading or writing fails, the input is not one or more whole, undamaged
/// frames, or it needs another saved table than that of the options.
pub fn decode(
    input: impl Read + Send,
    output: impl Write + Send,
    options: &Options,
) -> Result<Sizes, Error> {
    decode_blocks(input, output, 0..u64::MAX, options, FrameReader::discard)
}

/// Decompresses a range of the original, and reads only headers of the blocks
/// before it and nothing after it. Where the input refuses to seek, as a pipe
/// does, those blocks are read and dropped. A range that reaches past the end
/// gives the bytes that there are.
///
/// # Errors
///
/// As [`decode`], for the parts that it reads.
pub fn decode_range(
    input: impl Read + Seek + Send,
    output: impl Write + Send,
    range: impl RangeBounds<u64>,
    options: &Options,
) -> Result<Sizes, Error> {
    let start = match range.start_bound() {
        Bound::Included(&start) => start,
        Bound::Excluded(&before) => before.saturating_add(1),
        Bound::Unbounded => 0,
    };
    let end = match range.end_bound() {
        Bound::Included(&last) => last.saturating_add(1),
        Bound::Excluded(&end) => end,
        Bound::Unbounded => u64::MAX,
    };
    decode_blocks(
        input,
        output,
        start..end.max(start),
        options,
        FrameReader::skip,
    )
}

fn decode_blocks<R: Read + Send>(
    input: R,
    mut output: impl Write + Send,
    range: Range<u64>,
    options: &Options,
    skip: fn(&mut FrameReader<R>, usize) -> Result<(), Error>,
) -> Result<Sizes, Error> {
    let mut reader = frame_reader(input, options);
    let read = |job: &mut Job| {
        // Even an empty range shows whether this is a .huff file.
        while reader.original_len < range.end.max(1) {
            let Some(block) = reader.next_block()? else {
                break;
            };
            if reader.original_len > range.start {
                job.read(&mut reader, block)?;
                return Ok(Some(block.header.original_len));
            }
            skip(&mut reader, block.header.payload_len)?;
        }
        Ok(None)
    };
    let new_worker = || {
        let mut decoder = BlockDecoder::new(options.simd);
        move |job: &mut Job| job.decode(&mut decoder, options)
    };
    let mut written = 0;
    let write = |job: &Job| {
        let offset = job.block.map_or(0, |block| block.offset);
        let within =
            |place: u64| place.saturating_sub(offset).min(job.original.len() as u64) as usize;
        let wanted = &job.original[within(range.start)..within(range.end)];
        written += wanted.len() as u64;
        output.write_all(wanted).map_err(Error::Write)
    };
    pipeline::run(
        || options.thread_count(MEMORY_PER_THREAD),
        read,
        new_worker,
        write,
        &|| options.raise_failure_flag(),
    )?;
    output.flush().map_err(Error::Write)?;
    Ok(Sizes {
        original: written,
        compressed: reader.position,
    })
}

pub(super) fn frame_reader<R: Read>(input: R, options: &Options) -> FrameReader<R> {
    let fingerprint = options
        .method
        .table
        .as_ref()
        .map(|table| table.fingerprint());
    FrameReader::new(input, TableCheck::Against(fingerprint))
}

/// One block on its way from payload to checked original.
#[derive(Default)]
pub(super) struct Job {
    block: Option<Located>,
    payload: Buffer,
    pub(super) original: Buffer,
}

impl Job {
    pub(super) fn read(
        &mut self,
        reader: &mut FrameReader<impl Read>,
        block: Located,
    ) -> Result<(), Error> {
        self.block = Some(block);
        // Room for the largest payload that such a block can have saves growing it.
        self.payload.reset(block.header.original_len);
        reader.read_exact(self.payload.reset(block.header.payload_len))
    }

    pub(super) fn decode(
        &mut self,
        decoder: &mut BlockDecoder,
        options: &Options,
    ) -> Result<(), Error> {
        let block = self.block.expect("a job is read before it is decoded");
        let header = block.header;
        let table = options.method.table.as_deref().filter(|_| block.has_table);
        if header.kind == BlockKind::Stored && header.payload_len == header.original_len {
            // The payload is the original, so it need not be copied.
            std::mem::swap(&mut self.payload, &mut self.original);
        } else {
            let original = self.original.reset(header.original_len);
            let decoded = decoder.decode(header.kind, &self.payload, table, original);
            decoded.map_err(|fault| block.damaged(fault))?;
        }
        let (expected, found) = (
            header.checksum,
            header.checksum_of(block.offset_in_frame, &self.original),
        );
        (expected == found)
            .then_some(())
            .ok_or_else(|| block.damaged(Fault::Checksum { expected, found }))
    }
}
