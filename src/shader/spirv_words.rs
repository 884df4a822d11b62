//! The one walk over SPIR-V's words, for our reader, the native back end and the Vulkan driver.

use spirv::Op;

pub const HEADER_WORDS: usize = 5;
/// The header word that every ID is below.
pub const BOUND_WORD: usize = 3;

/// Each instruction's opcode, its operands and the index of its first word, up to one that is cut short. An
/// unknown opcode is given as `Nop`.
pub fn instructions(words: &[u32]) -> impl Iterator<Item = (Op, &[u32], usize)> {
    let mut next = HEADER_WORDS;
    std::iter::from_fn(move || {
        let (start, first) = (next, *words.get(next)?);
        let operands = words.get(start + 1..start + (first >> 16) as usize)?;
        next = start + 1 + operands.len();
        Some((Op::from_u32(first & 0xffff).unwrap_or(Op::Nop), operands, start))
    })
}

/// Whether [`instructions`] reaches the last word.
pub fn is_whole(words: &[u32]) -> bool {
    HEADER_WORDS + instructions(words).map(|(_, operands, _)| 1 + operands.len()).sum::<usize>()
        == words.len()
}

/// The operands of each instruction with one opcode.
pub fn all(words: &[u32], wanted: Op) -> impl Iterator<Item = &[u32]> {
    instructions(words).filter_map(move |(op, operands, _)| (op == wanted).then_some(operands))
}

/// The words of one instruction.
pub fn encode(op: Op, operands: &[u32]) -> impl Iterator<Item = u32> {
    [(operands.len() as u32 + 1) << 16 | op as u32].into_iter().chain(operands.iter().copied())
}

/// A string literal, and the operands after it.
pub fn string(words: &[u32]) -> (String, &[u32]) {
    let bytes: Vec<u8> = words.iter().flat_map(|word| word.to_le_bytes()).take_while(|&b| b != 0).collect();
    (String::from_utf8_lossy(&bytes).into_owned(), words.get(bytes.len() / 4 + 1..).unwrap_or(&[]))
}
