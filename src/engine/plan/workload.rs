//! What the host can tell of a render pass before it has run: how long the general path will take over it, and which
//! kernels each path would compile.

use std::collections::HashSet;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash};

use crate::command::{Command, Draw, DrawKind, Recording, Targets};
use crate::engine::draw::FragmentWork;
use crate::engine::draw::table::slots_of_instance;
use crate::shader::Shader;

/// What the general path takes beyond the CPU path, in the seconds of `ledger`.
const INTERPRETED_SLOT: f64 = 14e-6;
const GENERAL_DRAW: f64 = 20e-6;
const GENERAL_PIXEL: f64 = 60e-9;
/// A guess at what each draw of an indirect command has.
const INDIRECT_SLOTS: u64 = 256;

#[derive(Debug, Default)]
pub(crate) struct Workload {
    /// For setup and binning, if they are interpreted.
    pub geometry_seconds: f64,
    pub pixel_seconds: f64,
    /// A hash of each pair of shaders, which is all that the general path compiles anew.
    pub programs: HashSet<u64>,
    /// The same with the formats and the pixel pass, for which the CPU path compiles too.
    pub variants: HashSet<u64>,
}

impl Workload {
    /// One for each of the recording's passes.
    pub fn of_passes(recording: &Recording, reproducible: bool) -> Vec<Self> {
        let (mut workloads, mut open) = (Vec::new(), None);
        for command in &recording.commands {
            match (command, open, workloads.last_mut()) {
                (Command::BeginRendering(targets), ..) => {
                    let formats =
                        (targets.color_formats(), targets.depth_format(), targets.samples, reproducible);
                    open = Some((targets, hash(formats)));
                    workloads.push(Self::default());
                }
                (Command::Draw(draw), Some((targets, formats)), Some(last)) => {
                    last.add(draw, targets, formats)
                }
                _ => {}
            }
        }
        workloads
    }

    fn add(&mut self, draw: &Draw, targets: &Targets, formats: u64) {
        if self.programs.is_empty() {
            self.pixel_seconds =
                GENERAL_PIXEL * f64::from(targets.area.width) * f64::from(targets.area.height);
        }
        let slots = match draw.kind {
            DrawKind::Direct(counts) => u64::from(slots_of_instance(draw)) * u64::from(counts.instance_count),
            DrawKind::Indirect { count, .. } => INDIRECT_SLOTS * u64::from(count),
        };
        self.geometry_seconds += INTERPRETED_SLOT * slots as f64;
        self.pixel_seconds += GENERAL_DRAW;
        let program = hash((draw.program.vertex.id(), draw.program.fragment.as_ref().map(Shader::id)));
        self.programs.insert(program);
        self.variants.insert(hash((
            program,
            formats,
            FragmentWork::fastest(draw, targets, false).pixel_pass,
        )));
    }
}

fn hash(value: impl Hash) -> u64 {
    BuildHasherDefault::<DefaultHasher>::default().hash_one(value)
}
