//! The model's fragment operations, in Vulkan's order, on one sample at a time.

use zraster::{CompareOp, DepthClampRange};

use super::raster::Triangle;
use super::scene::{EXTENT, Scene};
use crate::common::{State, after_stencil_op, effective_bound, passes, quantized, unorm_max};

/// Rounding could tip a decision either way.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Doubt;

/// The values that a number may have, both ends included.
#[derive(Clone, Copy, Debug)]
pub struct Interval(pub [f64; 2]);

impl Interval {
    pub fn around(value: f64, error: f64) -> Self {
        Self([value - error, value + error])
    }

    pub fn contains(self, value: f64) -> bool {
        (self.0[0]..=self.0[1]).contains(&value)
    }

    pub fn size(self) -> f64 {
        self.0[0].abs().max(self.0[1].abs())
    }

    pub fn hull(self, other: Self) -> Self {
        Self([self.0[0].min(other.0[0]), self.0[1].max(other.0[1])])
    }

    /// The values that both allow.
    pub fn overlap(self, other: Self) -> Self {
        let common = [self.0[0].max(other.0[0]), self.0[1].min(other.0[1])];
        assert!(common[0] <= common[1], "the model contradicts itself: {self:?} and {other:?}");
        Self(common)
    }

    pub fn plus(self, other: Self) -> Self {
        Self([self.0[0] + other.0[0], self.0[1] + other.0[1]])
    }

    /// For a function that never changes direction.
    pub fn map(self, function: impl Fn(f64) -> f64) -> Self {
        let [a, b] = self.0.map(function);
        Self([a.min(b), a.max(b)])
    }

    pub fn is_positive(self) -> Result<bool, Doubt> {
        if self.0[0] > 0.0 || self.0[1] < 0.0 { Ok(self.0[0] > 0.0) } else { Err(Doubt) }
    }

    /// The result of `op`, if it is the same for all values of both.
    fn compare(self, op: CompareOp, other: Self) -> Result<bool, Doubt> {
        let (least, most) = (self.0[0] - other.0[1], self.0[1] - other.0[0]);
        let [a, b, c] = [least, most, 0_f64.clamp(least, most)].map(|difference| passes(op, difference, 0.0));
        if a == b && b == c { Ok(a) } else { Err(Doubt) }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Sample {
    pub color: [u8; 4],
    pub depth: Interval,
    pub stencil: u8,
    /// Whether any fragment came here.
    pub reached: bool,
}

/// Each sample of the image, or `None` where there is doubt. A triangle takes its first vertex's colour,
/// and blending adds.
pub fn render(scene: &Scene) -> Vec<Option<Sample>> {
    let depth = Interval::around(quantized(scene.format, scene.clear_depth), 0.0);
    let cleared = Sample { color: [0; 4], depth, stencil: 0, reached: false };
    let mut image = vec![Some(cleared); (EXTENT[0] * EXTENT[1]) as usize * scene.samples_per_pixel()];
    for draw in &scene.draws {
        for corners in draw.vertices.chunks_exact(3) {
            let triangle =
                Triangle::new([0, 1, 2].map(|corner| corners[corner][0]), draw.state, scene.format);
            let color = corners[0][1].map(|channel| (channel * 255.0).round() as u8);
            for (index, slot) in image.iter_mut().enumerate() {
                let position = scene.sample_position(index);
                let Some(sample) = slot.filter(|_| in_viewport_and_scissor(&draw.state, position)) else {
                    continue;
                };
                *slot = match triangle.fragment(position) {
                    Ok(None) => continue,
                    Ok(Some(depth)) => {
                        let depth = stored_form(scene, &draw.state, depth);
                        operate(scene, &draw.state, triangle.faces_front(), depth, color, sample).ok()
                    }
                    Err(Doubt) => None,
                };
            }
        }
    }
    image
}

fn in_viewport_and_scissor(state: &State, [x, y]: [f64; 2]) -> bool {
    let within = |value: f64, start: f64, size: f64| {
        (start.min(start + size)..start.max(start + size)).contains(&value)
    };
    let viewport = state.viewport(EXTENT);
    within(x, viewport.x.into(), viewport.width.into())
        && within(y, viewport.y.into(), viewport.height.into())
        && state.scissor.is_none_or(|scissor| {
            within(x, scissor.x.into(), scissor.width.into())
                && within(y, scissor.y.into(), scissor.height.into())
        })
}

/// Depth clamp, then the limits of the format, then its rounding.
fn stored_form(scene: &Scene, state: &State, depth: Interval) -> Interval {
    let [near, far] = state.depth_range;
    let (min, max) = match state.clamp_range {
        _ if !state.clamp => (f32::MIN, f32::MAX),
        DepthClampRange::Viewport => (near.min(far), near.max(far)),
        DepthClampRange::UserDefined { min, max } => (min, max),
    };
    let depth = depth.map(|depth| depth.clamp(min.into(), max.into()));
    match unorm_max(scene.format) {
        Some(codes) => depth.map(|depth| (depth.clamp(0.0, 1.0) * codes).round() / codes),
        None if scene.unrestricted => depth,
        None => depth.map(|depth| depth.clamp(0.0, 1.0)),
    }
}

fn operate(
    scene: &Scene,
    state: &State,
    front: bool,
    depth: Interval,
    color: [u8; 4],
    old: Sample,
) -> Result<Sample, Doubt> {
    let mut new = Sample { reached: true, ..old };
    if let Some(bounds) = state.bounds {
        let [min, max] = bounds.map(|bound| Interval::around(effective_bound(scene.format, bound), 0.0));
        if old.depth.compare(CompareOp::Less, min)? || old.depth.compare(CompareOp::Greater, max)? {
            return Ok(new);
        }
    }
    let mut passed = state.compare.map_or(Ok(true), |op| depth.compare(op, old.depth));
    if let Some(stencil) = state.stencil.filter(|_| scene.format.has_stencil()) {
        let ops = if front { stencil.front } else { stencil.back };
        let op = if passes(
            ops.compare_op,
            stencil.reference & stencil.compare_mask,
            old.stencil & stencil.compare_mask,
        ) {
            if passed? { ops.pass_op } else { ops.depth_fail_op }
        } else {
            passed = Ok(false);
            ops.fail_op
        };
        let written = after_stencil_op(op, old.stencil, stencil.reference) & stencil.write_mask;
        new.stencil = written | old.stencil & !stencil.write_mask;
    }
    if passed? {
        if state.compare.is_some() && state.write {
            new.depth = depth;
        }
        let added = std::array::from_fn(|channel| old.color[channel].saturating_add(color[channel]));
        new.color = if state.blend.is_some() { added } else { color };
    }
    Ok(new)
}
