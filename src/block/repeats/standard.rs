//! The standard codes, for streams too short to pay for a code of their own.
//! They follow, smoothed, what short pieces of text, records and programs have.

use crate::entropy::StandardCode;

pub(super) static TOKENS: StandardCode = StandardCode::new(
    b"cccccccccccccccc 9977788889999aa5 aa88999aabbbccc6 aa88999aaaaaabb7 \
      aa89aaaabbbbbbb8 cccccccccccccccb cccccccccccccccc ccbbbcccccccccca \
      cccccccccccccccb cccccccccccccccb cccccccccccccccc ccbbccccccccccca \
      c745666777888895 c866778889999aa6 c867788999aaaab7 b634555667778884",
);
pub(super) static LIT_LENS: StandardCode = StandardCode::new(
    b"0002344444555666 6777777888888999 9999999aaaaaaaaa aaabbbbbbbbbbbbb \
      bbbbbbcccccccccc cccccccccccccccc cccccccccccccccc cccccccccccccccc \
      cccccccccccccccc cccccccccccccccc cccccccccccccccc cccccccccccccccc \
      cccccccccccccccc cccccccccccccccc cccccccccccccccc cccccccccccccccc",
);
pub(super) static MATCH_LENS: StandardCode = StandardCode::new(
    b"0000000000000000 0344444455556666 6666777777777788 8888888888888888 \
      8889999999999999 9aaaaaaaaaaaaaaa aabbbbbbbbbbbbbb bbbbbbbbbccccccc \
      cccccccccccccccc cccccccccccccccc cccccccccccccccc cccccccccccccccc \
      cccccccccccccccc cccccccccccccccc cccccccccccccccc ccccccccccccccc9",
);
pub(super) static OFFSETS: StandardCode = StandardCode::new(
    b"8888888888888888 7777777766666666 6666666666666666 6666666666666666 \
      6666666677777777 88888888aaaaaaaa bbbbbbbbcccccccc cccccccccccccccc \
      cccccccccccccccc cccccccccccccccc cccccccccccccccc cccccccc00000000 \
      0000000000000000 0000000000000000 0000000000000000 0000000000000000",
);
