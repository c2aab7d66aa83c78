//! From a reader to a writer in one call, on several threads.

use std::io::{Read, Seek, Write};
use std::ops::{Bound, Range, RangeBounds};
use std::sync::OnceLock;

use super::options::Options;
use super::pipeline;
use crate::block::BlockDecoder;
use crate::buffer::Buffer;
use crate::error::Error;
use crate::frame::{CodedChunk, FrameReader, FrameWriter, IncomingBlock, Sizes, read_fully};

/// What a thread needs to decode, whatever the file claims: the largest dictionary
/// and two blocks of 8 MiB with their payloads. One block of 32 MiB takes less.
const MEMORY_PER_THREAD: usize = 120 << 20;
/// A copies block of 32 MiB may hold such a dictionary, and as many bytes of steps.
const MEMORY_PER_THREAD_WITH_COPIES: usize = 192 << 20;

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
    let chunk_len = options.chunk_len();
    let (header, mut finder) = (options.frame_header(), options.finder());
    let mut writer = FrameWriter::new(output, header);
    let (mut offset, mut carried, mut ended) = (0, Vec::new(), false);
    let read = |job: &mut EncodeJob| {
        // Another read would wait for a second end of file from a terminal.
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
            options.usable_len(&job.chunk)
        };
        carried = job.chunk[usable..len].to_vec();
        job.chunk.truncate(usable);
        job.offset = offset;
        offset += usable as u64;
        if usable > 0 {
            job.coded.find_copies(&mut finder, &job.chunk)?;
        }
        // The last chunk leaves nothing for another thread.
        Ok((usable > 0).then_some(if ended { 0 } else { usable }))
    };
    let new_worker = || {
        let mut encoder = options.chunk_encoder();
        move |job: &mut EncodeJob| job.coded.code(&mut encoder, &job.chunk, job.offset)
    };
    let threads = || options.thread_count(options.memory_per_thread(), header.window);
    let write = |job: &mut EncodeJob| writer.write(&job.chunk, &job.coded);
    let failed = || options.raise_failure_flag();
    pipeline::run(threads, read, new_worker, write, &failed)?;
    writer.finish().map(|()| writer.sizes())
}

#[derive(Default)]
struct EncodeJob {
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
/// frames, or it needs another saved table or base, or more memory, than the options give.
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
/// gives the bytes that there are. In a frame with [long matches](Options::long),
/// the blocks before the range are decoded too.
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
    // The threads are counted once, for the frames up to the first long block.
    let needs = OnceLock::new();
    let read = |job: &mut IncomingBlock| {
        // Even an empty range shows whether this is a .huff file.
        while reader.walk.original_len < range.end.max(1) {
            let Some(block) = reader.next_block()? else {
                break;
            };
            if block.span().end > range.start || block.is_linked() {
                if block.header.original_len >= pipeline::MIN_PARALLEL_JOB_LEN {
                    needs.get_or_init(|| reader.walk);
                }
                job.read(&mut reader, block)?;
                return Ok(Some(block.header.original_len));
            }
            skip(&mut reader)?;
        }
        Ok(None)
    };
    let new_worker = || {
        let mut decoder = BlockDecoder::new(options.simd);
        move |job: &mut IncomingBlock| job.decode(&mut decoder, options.method.table.as_deref())
    };
    let (mut written, mut history) = (0, options.history());
    let write = |job: &mut IncomingBlock| {
        job.complete(&mut history)?;
        let wanted = job.original(range.start, range.end);
        written += wanted.len() as u64;
        output.write_all(wanted).map_err(Error::Write)
    };
    let threads = || match needs.get().map(|walk| (walk.base_len, walk.largest_window)) {
        None | Some((None, None)) => options.thread_count(MEMORY_PER_THREAD, None),
        Some((_, window)) => options.thread_count(MEMORY_PER_THREAD_WITH_COPIES, window),
    };
    pipeline::run(threads, read, new_worker, write, &|| {
        options.raise_failure_flag()
    })?;
    output.flush().map_err(Error::Write)?;
    Ok(Sizes {
        original: written,
        compressed: reader.position,
    })
}
