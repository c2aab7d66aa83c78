//! The `huffman` module.
