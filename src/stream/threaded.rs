//! From a reader to a writer in one call, on several threads.

use std::io::{Read, Seek, Write};
use std::ops::{Bound, Range, RangeBounds};

use super::options::Options;
use super::pipeline;
use crate::block::{BlockDecoder, BlockEncoder};
use crate::buffer::Buffer;
use crate::error::Error;
use crate::frame::{CodedChunk, FrameReader, FrameWriter, Incoming, Sizes, read_fully};

/// What a thread needs to decode, whatever the file claims: the largest dictionary
/// and two blocks of 8 MiB with their payloads. One block of 32 MiB takes less.
const MEMORY_PER_THREAD: usize = 120 << 20;

/// Compresses all of `input` into one frame, on several threads if it is long.
/// Each block is written as soon as it and those before it are ready.
///
/// # Errors
///
/// If reading or writing fails, or a saved table lacks a symbol. What has been
/// written by then is not a complete frame.
pub fn encode(
    mut input: impl Read + Send,
    output: impl Write + Send,
    options: &Options,
) -> Result<Sizes, Error> {
    let chunk_len = options.method.chunk_len();
    let mut writer = FrameWriter::new(output, options.fingerprint());
    let (mut offset, mut carried, mut ended) = (0, Vec::new(), false);
    let read = |job: &mut Outgoing| {
        // A terminal would be asked for its end of file twice.
        if ended {
            return Ok(None);
        }
        let (start, space) = job.chunk.reset(chunk_len).split_at_mut(carried.len());
        start.copy_from_slice(&carried);
        let len = carried.len() + read_fully(&mut input, space).map_err(Error::Read)?;
        ended = len < chunk_len;
        let usable = if ended {
            len
        } else {
            options.method.usable_len(&job.chunk)
        };
        carried = job.chunk[usable..len].to_vec();
        job.chunk.truncate(usable);
        job.offset = offset;
        offset += usable as u64;
        // The last chunk leaves nothing for another thread.
        Ok((usable > 0).then_some(if ended { 0 } else { usable }))
    };
    let new_worker = || {
        let mut encoder = BlockEncoder::new(options.method.clone(), options.simd);
        move |job: &mut Outgoing| job.coded.code(&mut encoder, &job.chunk, job.offset)
    };
    let threads = || options.thread_count(options.method.memory_per_thread());
    let write = |job: &Outgoing| writer.write(&job.chunk, &job.coded);
    let failed = || options.raise_failure_flag();
    pipeline::run(threads, read, new_worker, write, &failed)?;
    writer.finish().map(|()| writer.sizes())
}

#[derive(Default)]
struct Outgoing {
    chunk: Buffer,
    offset: u64,
    coded: CodedChunk,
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
    skip: fn(&mut FrameReader<R>) -> Result<(), Error>,
) -> Result<Sizes, Error> {
    let mut reader = FrameReader::new(input, options.walk());
    let read = |job: &mut Incoming| {
        // Even an empty range shows whether this is a .huff file.
        while reader.walk.original_len < range.end.max(1) {
            let Some(block) = reader.next_block()? else {
                break;
            };
            if block.span().end > range.start {
                job.read(&mut reader, block)?;
                return Ok(Some(block.header.original_len));
            }
            skip(&mut reader)?;
        }
        Ok(None)
    };
    let new_worker = || {
        let mut decoder = BlockDecoder::new(options.simd);
        move |job: &mut Incoming| job.decode(&mut decoder, options.method.table.as_deref())
    };
    let mut written = 0;
    let write = |job: &Incoming| {
        let wanted = job.original(range.start, range.end);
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
