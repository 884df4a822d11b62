//! Logic ops, which combine colours bit by bit in place of blending.

use super::macros::enums;

enums! {
    /// `VkLogicOp`: a function of the bits of the fragment's colour, `s`, and of the stored colour, `d`.
    ///
    /// It applies to integer, unorm and snorm attachments. Float and sRGB attachments get the fragment's colour.
    pub enum LogicOp {
        // Each value is its own truth table: from the lowest bit, for (s, d) = (1, 1), (1, 0), (0, 1), (0, 0).
        /// `0`
        Clear = 0,
        /// `s & d`
        And = 1,
        /// `s & !d`
        AndReverse = 2,
        /// `s`
        Copy = 3,
        /// `!s & d`
        AndInverted = 4,
        /// `d`
        NoOp = 5,
        /// `s ^ d`
        Xor = 6,
        /// `s | d`
        Or = 7,
        /// `!(s | d)`
        Nor = 8,
        /// `!(s ^ d)`
        Equivalent = 9,
        /// `!d`
        Invert = 10,
        /// `s | !d`
        OrReverse = 11,
        /// `!s`
        CopyInverted = 12,
        /// `!s | d`
        OrInverted = 13,
        /// `!(s & d)`
        Nand = 14,
        /// `!0`
        Set = 15,
    }
}
