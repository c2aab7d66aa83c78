//! huff0, the Huffman coder inside zstd, with the settings that suit it best.

use std::ffi::{c_int, c_uint, c_void};
use std::ptr;

use anyhow::{Result, ensure};
use zstd_sys::ZSTD_isError;

const BLOCK_LEN: usize = 128 << 10;
const TABLE_LOG: c_uint = 11;
const DECODING_TABLE_LOG: u32 = 12;
/// What a container would spend on each block's two sizes.
const HEADER_LEN: usize = 3;

unsafe extern "C" {
    fn HUF_compress4X_repeat(
        dst: *mut u8,
        dst_size: usize,
        src: *const u8,
        src_size: usize,
        max_symbol: c_uint,
        table_log: c_uint,
        workspace: *mut u64,
        workspace_size: usize,
        old_table: *mut c_void,
        repeat: *mut c_int,
        flags: c_int,
    ) -> usize;

    fn HUF_decompress4X_hufOnly_wksp(
        table: *mut u32,
        dst: *mut u8,
        dst_size: usize,
        src: *const u8,
        src_size: usize,
        workspace: *mut u64,
        workspace_size: usize,
        flags: c_int,
    ) -> usize;
}

pub struct Huff0 {
    flags: c_int,
    workspace: Vec<u64>,
    table: Vec<u32>,
    block: Vec<u8>,
}

/// A block's original length, and its bytes: one for a run, all if it is stored.
pub type Block = (usize, Vec<u8>);

pub fn coded_len(blocks: &[Block]) -> usize {
    blocks
        .iter()
        .map(|(_, bytes)| HEADER_LEN + bytes.len())
        .sum()
}

impl Huff0 {
    pub fn new() -> Self {
        #[cfg(target_arch = "x86_64")]
        let bmi2 = is_x86_feature_detected!("bmi2");
        #[cfg(not(target_arch = "x86_64"))]
        let bmi2 = false;
        Self {
            flags: bmi2.into(),
            workspace: vec![0; 8 << 10],
            table: vec![0; 1 + (1 << DECODING_TABLE_LOG)],
            block: vec![0; 2 * BLOCK_LEN],
        }
    }

    /// Gives `emit` each block's original length and coded bytes.
    pub fn encode(&mut self, input: &[u8], mut emit: impl FnMut(usize, &[u8])) -> Result<()> {
        for original in input.chunks(BLOCK_LEN) {
            // SAFETY: each pointer comes with its buffer's length, and the old table is optional.
            let len = checked(unsafe {
                HUF_compress4X_repeat(
                    self.block.as_mut_ptr(),
                    self.block.len(),
                    original.as_ptr(),
                    original.len(),
                    255,
                    TABLE_LOG,
                    self.workspace.as_mut_ptr(),
                    size_of_val(&self.workspace[..]),
                    ptr::null_mut(),
                    ptr::null_mut(),
                    self.flags,
                )
            })?;
            emit(
                original.len(),
                if len == 0 {
                    original
                } else {
                    &self.block[..len]
                },
            );
        }
        Ok(())
    }

    pub fn decode(&mut self, blocks: &[Block], mut emit: impl FnMut(&[u8])) -> Result<()> {
        for (len, coded) in blocks {
            let out = &mut self.block[..*len];
            if coded.len() == *len {
                out.copy_from_slice(coded);
            } else if let [byte] = coded[..] {
                out.fill(byte);
            } else {
                self.table[0] = DECODING_TABLE_LOG * 0x0100_0001;
                // SAFETY: each pointer comes with its buffer's length, and the
                // table has the room that its first word declares.
                checked(unsafe {
                    HUF_decompress4X_hufOnly_wksp(
                        self.table.as_mut_ptr(),
                        out.as_mut_ptr(),
                        out.len(),
                        coded.as_ptr(),
                        coded.len(),
                        self.workspace.as_mut_ptr(),
                        size_of_val(&self.workspace[..]),
                        self.flags,
                    )
                })?;
            }
            emit(out);
        }
        Ok(())
    }
}

fn checked(result: usize) -> Result<usize> {
    // SAFETY: it only compares a number.
    let failed = unsafe { ZSTD_isError(result) } != 0;
    ensure!(!failed, "huff0 failed with code {}", result.wrapping_neg());
    Ok(result)
}
