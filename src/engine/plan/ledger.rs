//! When a CPU adapter moves on from kernels that compile quickly to kernels that draw quickly.
//!
//! Nobody knows how many frames are to come. So a pass stays on a slow tier until the time that its shaders have lost
//! there would have paid for compiling the faster one. The whole then never takes much over twice what the better of
//! the two choices would have.
//!
//! Times are seconds of lavapipe 25 on two cores of a Zen 5. Only their ratios matter, and those vary little. Compile
//! times are constants and not measured, so that a second run takes the same kernels, and finds them in Mesa's cache.

use std::collections::{HashMap, HashSet};

use super::workload::Workload;

/// Setup and binning, as compiled kernels of the general path.
const GENERAL_GEOMETRY: f64 = 1.2;
/// The kernels of each path that hold no user's shader, and those of one pair of shaders.
const GENERAL_FIXED: f64 = 0.3;
const GENERAL_PROGRAM: f64 = 0.1;
const CPU_FIXED: f64 = 2.0;
const CPU_VARIANT: f64 = 0.5;
/// What compiled setup and binning lose on the general path, as a share of what interpreted ones do.
const COMPILED_SHARE: f64 = 0.2;
/// What a submission may lose in the stages before it begins a pass again on the CPU path.
pub(crate) const PATIENCE: f64 = CPU_FIXED + CPU_VARIANT;
/// A round that had no room for all of its fragments, and one that had.
pub(crate) const FULL_ROUND: f64 = 0.015;
pub(crate) const PLAIN_ROUND: f64 = 0.002;
/// A program that makes shaders without end must not fill memory with their accounts.
const MOST_ACCOUNTS: usize = 1 << 14;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Tier {
    /// The general path, with setup and binning run by the interpreter.
    Interpreted,
    General,
    /// The adapter's fastest path, or the one that was asked for.
    Final,
}

/// What a device has compiled, and what it has lost by not compiling more.
#[derive(Default)]
pub(crate) struct Ledger {
    /// In the interpreter.
    lost_on_geometry: f64,
    has_compiled_geometry: bool,
    lost_in_all: f64,
    /// By variant.
    lost: HashMap<u64, f64>,
    general_programs: HashSet<u64>,
    cpu_variants: HashSet<u64>,
}

impl Ledger {
    /// Chooses the tier of each pass of a frame that is about to run, from among `tiers`, and charges for it.
    pub fn choose(&mut self, passes: &[Workload], tiers: &[Tier]) -> Vec<Tier> {
        if self.lost.len() + self.general_programs.len() + self.cpu_variants.len() > MOST_ACCOUNTS {
            (self.lost, self.general_programs, self.cpu_variants) = Default::default();
        }
        // The frame counts as drawn already, so that a heavy one never takes a slow tier at all.
        let is_fast =
            |pass: &Workload| tiers.contains(&Tier::Final) && pass.variants.is_subset(&self.cpu_variants);
        let slow = Vec::from_iter(passes.iter().filter(|pass| !is_fast(pass)));
        let geometry: f64 = slow.iter().map(|pass| pass.geometry_seconds).sum();
        let interprets = tiers.contains(&Tier::Interpreted)
            && !self.has_compiled_geometry
            && self.lost_on_geometry + geometry < GENERAL_GEOMETRY;
        let share = if interprets { 1.0 } else { COMPILED_SHARE };
        for pass in slow {
            self.charge(pass, share * pass.geometry_seconds + pass.pixel_seconds);
        }
        passes.iter().map(|pass| self.tier_of(pass, tiers, interprets)).collect()
    }

    /// Adds time that a pass has lost.
    pub fn charge(&mut self, pass: &Workload, seconds: f64) {
        self.lost_in_all += seconds;
        for &variant in &pass.variants {
            *self.lost.entry(variant).or_default() += seconds / pass.variants.len() as f64;
        }
    }

    /// Sends a pass's shaders to the CPU path from now on.
    pub fn move_up(&mut self, pass: &Workload) {
        self.cpu_variants.extend(&pass.variants);
    }

    fn tier_of(&mut self, pass: &Workload, tiers: &[Tier], interprets: bool) -> Tier {
        // A pass without draws takes no account, and may still resolve.
        let is_due = if pass.variants.is_empty() {
            !self.cpu_variants.is_empty()
        } else {
            self.repays_cpu_path(pass, interprets)
        };
        if tiers.contains(&Tier::Final) && is_due {
            self.move_up(pass);
            return Tier::Final;
        }
        self.general_programs.extend(&pass.programs);
        self.has_compiled_geometry |= !interprets;
        self.lost_on_geometry += pass.geometry_seconds;
        if interprets { Tier::Interpreted } else { Tier::General }
    }

    fn repays_cpu_path(&self, pass: &Workload, interprets: bool) -> bool {
        let missing = || pass.variants.difference(&self.cpu_variants);
        let own: f64 = missing().filter_map(|variant| self.lost.get(variant)).sum();
        // What other shaders have lost pays only for the kernels that all share.
        let shared =
            if self.cpu_variants.is_empty() { (CPU_FIXED - (self.lost_in_all - own)).max(0.0) } else { 0.0 };
        let mut general = GENERAL_PROGRAM * pass.programs.difference(&self.general_programs).count() as f64;
        if self.general_programs.is_empty() {
            general += GENERAL_FIXED;
        }
        if !interprets && !self.has_compiled_geometry {
            general += GENERAL_GEOMETRY;
        }
        shared + CPU_VARIANT * missing().count() as f64 <= own + general
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_first_frame_takes_the_tier_on_which_it_would_end_soonest() {
        let tier = |geometry_seconds: f64, pixel_seconds: f64| {
            let pass =
                Workload { geometry_seconds, pixel_seconds, programs: [1].into(), variants: [1].into() };
            Ledger::default().choose(&[pass], &[Tier::Interpreted, Tier::General, Tier::Final])[0]
        };
        assert_eq!(tier(0.9 * GENERAL_GEOMETRY, 0.1), Tier::Interpreted);
        assert_eq!(tier(1.5 * GENERAL_GEOMETRY, 0.1), Tier::General);
        assert_eq!(tier(CPU_FIXED / COMPILED_SHARE, 0.1), Tier::Final);
        assert_eq!(tier(0.0, CPU_FIXED + CPU_VARIANT), Tier::Final);
    }
}
