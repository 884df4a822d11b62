//! The header of the scratch buffer, and the sizes of what else the kernels write for each other.

/// The words at the start of the scratch buffer that hold fault flags.
pub(crate) const FAULT_WORDS: u32 = 4;
/// The word of the header that holds the round of an indirect batch. It follows the ticket counter.
pub(crate) const ROUND_WORD: u32 = FAULT_WORDS + 1;
/// The word that says where a round's lists are cut.
pub(crate) const CUT_WORD: u32 = ROUND_WORD + 1;
/// The words of the header that are zeroed only when a submission begins.
pub(crate) const LASTING_WORDS: u32 = CUT_WORD + 1;
/// The cut, and the first two words of the strip. Another round is needed unless all are 0.
pub(crate) const UNDRAWN_WORDS: std::ops::Range<u32> = CUT_WORD..CUT_WORD + 3;
/// Among them, `strip.is_unfinished`.
pub(crate) const UNFINISHED_WORD: u32 = CUT_WORD + 1;
/// The size of one dispatch, as the device writes it.
pub(crate) const DISPATCH_SIZE_BYTES: u64 = size_of::<wgpu::util::DispatchIndirectArgs>() as u64;
/// The most workgroup memory that a kernel takes: a little under WebGPU's default limit, as some adapters are.
pub(crate) const WORKGROUP_BYTES: u32 = 16_000;
/// log2 of a cell's side in tiles, at each level.
pub(crate) const LEVEL_SHIFTS: [u32; 4] = [0, 3, 6, 13];
