//! How work is shared out among invocations, for each kind of adapter.

use std::sync::LazyLock;

use crate::compose::Source;
use crate::device::{Device, TileShape};
use crate::state::SampleCount;

/// What the kernels are compiled with.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Shape {
    /// log2 of the width and height of a tile: the pixels that share a list of primitives.
    pub tile_shift: [u32; 2],
    /// The width and height of the pixels that one invocation owns. They are even and divide a tile's, and
    /// their product is either 64 or at most 32.
    pub block: [u32; 2],
    /// The samples in a pixel. A block has at most 64 in all.
    pub samples: u32,
    /// The blocks across and down that are taken one after another.
    pub patch: [u32; 2],
    pub workgroup_size: u32,
    /// With `None`, no tickets are taken, and each invocation takes one item: see items.wgsl.
    pub items_per_ticket: Option<u32>,
    /// Whether a short fragment shader is compiled once for each of four pixels.
    pub unrolls_shaders: bool,
    pub cpu: bool,
    /// llvmpipe before Mesa 25, which among other things ends an invocation's loops after 65,535 rounds.
    pub old_llvmpipe: bool,
    /// Whether a kernel with a user's shader has its arithmetic rewritten, for `Options::reproducible`.
    pub reproducible: bool,
}

/// Up to this many pixels, compiling a kernel takes a CPU far longer than drawing with it.
const SMALL_TARGET: u32 = 256 * 256;
/// Enough for each of a CPU driver's threads to get one, however it deals them out.
const TICKET_WORKGROUPS_PER_THREAD: u32 = 4;
/// Enough to fill a large GPU, and few enough to start and end quickly when there is little to do.
const STRIDING_WORKGROUPS: u32 = 4096;

fn cpu_threads() -> u32 {
    static THREADS: LazyLock<u32> =
        LazyLock::new(|| std::thread::available_parallelism().map_or(1, |threads| threads.get() as u32));
    *THREADS
}

impl Shape {
    /// A load or store costs a CPU as much as dozens of vector operations, and so does starting an
    /// invocation: each should do much with what it has loaded.
    pub const CPU: Self = Self {
        tile_shift: [3, 3],
        block: [8, 8],
        samples: 1,
        patch: [4, 2],
        workgroup_size: 8,
        items_per_ticket: Some(32),
        unrolls_shaders: true,
        cpu: true,
        old_llvmpipe: false,
        reproducible: false,
    };

    /// An eighth of the unrolled code, and nothing else that is slow to compile.
    const CPU_SMALL_TARGET: Self = Self {
        tile_shift: [2, 1],
        block: [4, 2],
        items_per_ticket: None,
        unrolls_shaders: false,
        ..Self::CPU
    };

    /// A GPU has few registers an invocation, and needs many invocations to hide latency.
    pub const GPU: Self = Self {
        tile_shift: [3, 3],
        block: [2, 2],
        samples: 1,
        patch: [8, 8],
        workgroup_size: 64,
        items_per_ticket: None,
        unrolls_shaders: false,
        cpu: false,
        old_llvmpipe: false,
        reproducible: false,
    };

    /// The loop rounds that our own loops may plan for where there is a cap.
    pub const CAPPED_ROUNDS: u32 = 60_000;

    /// For a pass over `pixels`.
    pub fn of(device: &Device, pixels: u32, samples: SampleCount) -> Self {
        let info = device.adapter_info();
        let shape = match device.options().tile_shape {
            TileShape::Auto if info.device_type != wgpu::DeviceType::Cpu => Self::GPU,
            TileShape::Auto if pixels <= SMALL_TARGET => Self::CPU_SMALL_TARGET,
            TileShape::Auto | TileShape::Cpu => Self::CPU,
            TileShape::Gpu => Self::GPU,
        };
        let shape = shape.with_samples(samples);
        let old_llvmpipe = is_old_llvmpipe(&info.name, &info.driver_info);
        // With tickets, one invocation may do all the work: too much for a loop cap or a GPU's watchdog.
        let takes_tickets = info.device_type == wgpu::DeviceType::Cpu && !old_llvmpipe;
        let items_per_ticket = shape.items_per_ticket.filter(|_| takes_tickets);
        Self { old_llvmpipe, items_per_ticket, reproducible: device.options().reproducible, ..shape }
    }

    /// Whether ordered_subgroups.wgsl can run: a subgroup must be a whole workgroup, and a block 64 samples.
    pub fn suits_subgroups(&self, device: &Device) -> bool {
        let info = device.adapter_info();
        device.wgpu_device().features().contains(wgpu::Features::SUBGROUP)
            && [info.subgroup_min_size, info.subgroup_max_size, self.workgroup_size] == [8; 3]
            && self.block_samples() == 64
            && self.items_per_ticket.is_some()
    }

    /// Several samples a pixel make a block smaller, so that its depths still fit the registers.
    pub fn with_samples(self, samples: SampleCount) -> Self {
        let side = if self.block_pixels() > 16 { 4 } else { 2 };
        Self {
            block: if samples == SampleCount::One { self.block } else { [side; 2] },
            samples: samples as u32,
            ..self
        }
    }

    /// For a pass whose items are blocks, each of which is far more work than a vertex.
    pub fn over_blocks(self) -> Self {
        Self { items_per_ticket: self.items_per_ticket.and(Some(16)), ..self }
    }

    /// For a kernel that knows nothing of blocks, and so can serve shapes that differ only in them.
    pub fn without_blocks(self) -> Self {
        let Self { block, samples, patch, unrolls_shaders, .. } = Self::CPU;
        Self { block, samples, patch, unrolls_shaders, ..self }
    }

    /// For a kernel that knows nothing of tiles either.
    pub fn without_pixels(self) -> Self {
        Self { tile_shift: Self::CPU.tile_shift, ..self.without_blocks() }
    }

    pub fn block_samples(&self) -> u32 {
        self.block_pixels() * self.samples
    }

    pub fn block_pixels(&self) -> u32 {
        self.block[0] * self.block[1]
    }

    /// The least number of invocations that bin a batch, as chunks times row sets: see bin.wgsl. A power of two.
    pub fn binning_invocations(&self) -> u32 {
        if !self.cpu {
            return 4096;
        }
        cpu_threads().min(16).next_power_of_two() * self.workgroup_size
    }

    /// The workgroups of a pass over at most `items`.
    pub fn item_workgroups(&self, items: u32) -> [u32; 2] {
        let workgroups = items.div_ceil(self.workgroup_size);
        grid(match self.items_per_ticket {
            Some(_) => workgroups.min(TICKET_WORKGROUPS_PER_THREAD * cpu_threads()),
            None if self.strides() => workgroups.min(STRIDING_WORKGROUPS),
            None => workgroups,
        })
    }

    /// Whether an invocation without tickets may take several items: see items.wgsl.
    fn strides(&self) -> bool {
        !self.cpu && !self.old_llvmpipe
    }

    /// The blocks of a region, in whole patches.
    pub fn blocks(&self, extent: [u32; 2]) -> u32 {
        let [x, y] =
            [0, 1].map(|axis| extent[axis].div_ceil(self.block[axis]).next_multiple_of(self.patch[axis]));
        x * y
    }

    pub fn declare(&self, source: &mut Source) {
        source
            .count("TILE_SHIFT_X", self.tile_shift[0])
            .count("TILE_SHIFT_Y", self.tile_shift[1])
            .count("BLOCK_WIDTH", self.block[0])
            .count("BLOCK_HEIGHT", self.block[1])
            .count("BLOCK_PIXELS", self.block_pixels())
            .count("BLOCK_SAMPLES", self.block_samples())
            .count("SAMPLES", self.samples)
            .flag("STRIDES", self.strides())
            .count("PATCH_WIDTH", self.patch[0])
            .count("PATCH_HEIGHT", self.patch[1])
            .count("WORKGROUP_SIZE", self.workgroup_size)
            .count("ITEMS_PER_TICKET", self.items_per_ticket.unwrap_or(1))
            .flag("TAKES_TICKETS", self.items_per_ticket.is_some())
            .flag("LOOP_CAP", self.old_llvmpipe);
    }
}

/// Folds a line of workgroups into rows, as one axis ends at 65,535.
pub(crate) fn grid(workgroups: u32) -> [u32; 2] {
    let rows = workgroups.div_ceil(65_535).max(1);
    [workgroups.div_ceil(rows), rows]
}

/// Any llvmpipe counts as old, unless it says that it is Mesa 25 or later.
fn is_old_llvmpipe(name: &str, driver: &str) -> bool {
    let major =
        driver.split_once("Mesa ").and_then(|(_, version)| version.split('.').next()?.parse::<u32>().ok());
    name.contains("llvmpipe") && major.is_none_or(|major| major < 25)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_llvmpipe_before_mesa_25_counts_as_old() {
        assert!(is_old_llvmpipe("llvmpipe (LLVM 15.0.6, 256 bits)", "4.5 (Core Profile) Mesa 22.3.6"));
        assert!(is_old_llvmpipe("llvmpipe", ""));
        assert!(!is_old_llvmpipe("llvmpipe (LLVM 15.0.6, 256 bits)", "Mesa 25.0.7-2 (LLVM 15.0.6)"));
        assert!(!is_old_llvmpipe("AMD Radeon", "Mesa 22.3.6"));
    }

    #[test]
    fn a_grid_holds_all_workgroups_within_the_limit_of_an_axis() {
        assert_eq!(grid(65_535), [65_535, 1]);
        assert_eq!(grid(65_537), [32_769, 2]);
    }
}
