//! How work is shared out among invocations, on each path.

use std::sync::LazyLock;

use super::layout::{PART_ITEMS, WORKGROUP_BYTES, WORKGROUPS_PER_ROW};
use crate::compose::Source;
use crate::device::{Device, RenderPath, llvmpipe};
use crate::state::SampleCount;

/// What the kernels are compiled with.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Shape {
    /// One of [`RenderPath::ALL`].
    pub path: RenderPath,
    /// log2 of the width and height of a tile: the pixels that share a list of primitives.
    pub tile_shift: [u32; 2],
    /// The width and height of the pixels that one invocation owns. They divide a tile's, and their
    /// product is either 64 or at most 32. On the CPU path, they are even.
    pub block: [u32; 2],
    /// The samples in a pixel. A block has at most 64 in all.
    pub samples: u32,
    /// The blocks across and down that are taken one after another.
    pub patch: [u32; 2],
    pub workgroup_size: u32,
    /// The same for the pixel passes, which the kernels that size their dispatches must know too.
    pub block_workgroup_size: u32,
    /// With `None`, no tickets are taken, and each invocation takes one item: see items.wgsl.
    pub items_per_ticket: Option<u32>,
    /// Whether a short fragment shader is compiled once for each of four pixels.
    pub unrolls_shaders: bool,
    /// Whether general setup is a kernel of its own. The two repeat some code, which takes a CPU 0.5 s to compile.
    pub splits_setup: bool,
    /// Whether setup and binning are programs for the interpreter, and not compiled.
    pub interprets: bool,
    /// Whether the pass may be drawn in rounds, for each of which the host waits. The general path then draws in
    /// stages, and the CPU path cuts its lists to fit old llvmpipe. No kernel depends on it.
    pub in_rounds: bool,
    /// llvmpipe before Mesa 25, which among other things ends an invocation's loops after 65,535 rounds.
    pub old_llvmpipe: bool,
    /// Whether a kernel with a user's shader has its arithmetic rewritten, for `Options::reproducible`.
    pub reproducible: bool,
}

/// Enough for each of a CPU driver's threads to get one, however it deals them out.
const TICKET_WORKGROUPS_PER_THREAD: u32 = 4;

fn cpu_threads() -> u32 {
    static THREADS: LazyLock<u32> =
        LazyLock::new(|| std::thread::available_parallelism().map_or(1, |threads| threads.get() as u32));
    *THREADS
}

impl Shape {
    /// A load or store costs a CPU as much as dozens of vector operations, and so does starting an
    /// invocation: each should do much with what it has loaded.
    pub const CPU: Self = Self {
        path: RenderPath::Cpu,
        tile_shift: [3, 3],
        block: [8, 8],
        samples: 1,
        patch: [4, 2],
        workgroup_size: 8,
        block_workgroup_size: 8,
        items_per_ticket: Some(32),
        unrolls_shaders: true,
        splits_setup: true,
        interprets: false,
        in_rounds: false,
        old_llvmpipe: false,
        reproducible: false,
    };

    /// A pixel for each invocation, and nothing that is slow to compile. Its tiles are large because binning may be
    /// interpreted, and its workgroups because lavapipe allocates memory for each. A patch is a workgroup, and as
    /// wide as a tile: see general/pixels.wgsl.
    pub const GENERAL: Self = Self {
        path: RenderPath::General,
        tile_shift: [4, 4],
        block: [1, 1],
        patch: [16, 4],
        block_workgroup_size: 64,
        items_per_ticket: None,
        unrolls_shaders: false,
        splits_setup: false,
        ..Self::CPU
    };

    /// A GPU has few registers an invocation, and needs many invocations to hide latency. So a tile is a
    /// workgroup, with a lane for each pixel.
    pub const GPU: Self = Self {
        path: RenderPath::Gpu,
        block: [1, 1],
        patch: [8, 8],
        workgroup_size: 64,
        block_workgroup_size: 64,
        items_per_ticket: None,
        unrolls_shaders: false,
        ..Self::CPU
    };

    /// The loop rounds that our own loops may plan for where there is a cap.
    pub const CAPPED_ROUNDS: u32 = 60_000;

    /// There, the most slots that one invocation bins. That leaves each of them rounds for eight links.
    pub const CAPPED_CHUNK: u32 = 6000;

    /// For a render pass that asks for `path`. `Auto` counts as `Fastest`.
    pub fn of(device: &Device, path: RenderPath, samples: SampleCount) -> Self {
        let info = device.adapter_info();
        let shape = match path {
            RenderPath::Auto | RenderPath::Fastest if device.is_cpu() => Self::CPU,
            RenderPath::Cpu => Self::CPU,
            RenderPath::General => Self::GENERAL,
            _ if has_room_for_gpu_path(device.limits()) => Self::GPU,
            _ => Self::GENERAL,
        };
        let shape = shape.with_samples(samples);
        let old_llvmpipe = llvmpipe::is_old(&info.name, &info.driver_info);
        // With tickets, one invocation may do all the work: too much for a loop cap or a GPU's watchdog.
        let takes_tickets = device.is_cpu() && !old_llvmpipe;
        let items_per_ticket = shape.items_per_ticket.filter(|_| takes_tickets);
        Self { old_llvmpipe, items_per_ticket, reproducible: device.options().reproducible, ..shape }
    }

    /// See wgsl/general/stages/.
    pub fn in_stages(&self) -> bool {
        self.in_rounds && self.path == RenderPath::General
    }

    /// See wgsl/cpu/cut_lists.wgsl.
    pub fn cuts_lists(&self) -> bool {
        self.in_rounds && self.path == RenderPath::Cpu && self.old_llvmpipe
    }

    pub fn is_gpu(&self) -> bool {
        self.path == RenderPath::Gpu
    }

    /// Whether ordered_subgroups.wgsl can run: a subgroup must be a whole workgroup, and a block 64 samples.
    pub fn suits_subgroups(&self, device: &Device) -> bool {
        let info = device.adapter_info();
        device.wgpu_device().features().contains(wgpu::Features::SUBGROUP)
            && [info.subgroup_min_size, info.subgroup_max_size, self.workgroup_size] == [8; 3]
            && self.block_samples() == 64
            && self.takes_tickets()
    }

    /// Several samples a pixel make a block smaller, so that its depths still fit the registers.
    pub fn with_samples(self, samples: SampleCount) -> Self {
        let side = if self.block_pixels() > 16 { 4 } else { 2 };
        Self {
            block: if samples == SampleCount::One {
                self.block
            } else {
                self.block.map(|length| length.min(side))
            },
            samples: samples as u32,
            ..self
        }
    }

    /// For a pass whose items are blocks, each of which is far more work than a vertex.
    pub fn over_blocks(self) -> Self {
        Self {
            items_per_ticket: self.items_per_ticket.and(Some(16)),
            workgroup_size: self.block_workgroup_size,
            ..self
        }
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

    /// The invocations that a pixel pass has for one tile.
    pub fn tile_blocks(&self) -> u32 {
        (1 << (self.tile_shift[0] + self.tile_shift[1])) / self.block_pixels()
    }

    /// The least number of invocations that make linked lists, as chunks times row sets: see lists/bin.wgsl.
    /// A power of two.
    pub fn binning_invocations(&self) -> u32 {
        let least = if self.cuts_lists() { 4 } else { 1 };
        cpu_threads().clamp(least, 16).next_power_of_two() * self.workgroup_size
    }

    /// Whether the time to compile counts for more than the time to run.
    pub fn prefers_short_code(&self) -> bool {
        self.path == RenderPath::General && !self.interprets
    }

    pub fn takes_tickets(&self) -> bool {
        self.items_per_ticket.is_some()
    }

    /// The workgroups of a pass over at most `items`.
    pub fn item_workgroups(&self, items: u32) -> [u32; 2] {
        let most = if self.takes_tickets() { TICKET_WORKGROUPS_PER_THREAD * cpu_threads() } else { u32::MAX };
        grid(items.div_ceil(self.workgroup_size).min(most))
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
            .flag("PREFERS_SHORT_CODE", self.prefers_short_code())
            .flag("SMALL_HAS_WEIGHTS", self.path == RenderPath::General)
            .count("PATCH_WIDTH", self.patch[0])
            .count("PATCH_HEIGHT", self.patch[1])
            .count("WORKGROUP_SIZE", self.workgroup_size)
            .count("BLOCK_WORKGROUP_SIZE", self.block_workgroup_size)
            .count("ITEMS_PER_TICKET", self.items_per_ticket.unwrap_or(1))
            .flag("SPLITS_SETUP", self.splits_setup)
            .flag("TAKES_TICKETS", self.takes_tickets())
            .flag("LOOP_CAP", self.old_llvmpipe);
    }
}

/// Folds a line of workgroups into rows, as one axis has a limit.
pub(crate) fn grid(workgroups: u32) -> [u32; 2] {
    let rows = workgroups.div_ceil(WORKGROUPS_PER_ROW).max(1);
    [workgroups.div_ceil(rows), rows]
}

/// WebGPU's default limits are enough, and only a few mobile adapters have less.
fn has_room_for_gpu_path(limits: &wgpu::Limits) -> bool {
    limits.max_compute_workgroup_size_x.min(limits.max_compute_invocations_per_workgroup) >= PART_ITEMS
        && limits.max_compute_workgroup_storage_size >= WORKGROUP_BYTES
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_grid_holds_all_workgroups_within_the_limit_of_an_axis() {
        assert_eq!(grid(65_535), [65_535, 1]);
        assert_eq!(grid(65_537), [32_769, 2]);
    }
}
