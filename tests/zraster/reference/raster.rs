//! The model's rasterizer: whether one triangle covers one sample, and at what depth.
//!
//! A triangle that lies wholly within the guard band is snapped as the docs promise, and its edges are exact.
//! Any other is taken just as it is given, and the device is allowed a small shift of the image. The model must
//! not snap such a triangle too: it would then share any error that snapping causes, and accept it.

use zraster::{CullMode, Format, FrontFace, Viewport};

use super::model::{Doubt, Interval};
use super::scene::EXTENT;
use crate::common::{Position, State, unorm_max};

/// In pixels.
const GUARD_BAND: f64 = 16384.0;
const SUBPIXEL: f64 = 1.0 / 256.0;
/// How far the image of a triangle may be shifted, in pixels.
pub const SHIFT: f64 = 1.0 / 128.0;
/// A few roundings of an `f32`, relative to the values that went in.
const ROUNDING: f64 = 4.0 * f32::EPSILON as f64;

/// `a x + b y + c`, over pixels.
#[derive(Clone, Copy)]
struct Plane([f64; 3]);

impl Plane {
    fn at(self, [x, y]: [f64; 2]) -> f64 {
        self.0[0] * x + self.0[1] * y + self.0[2]
    }

    fn slope(self) -> f64 {
        self.0[0].abs().max(self.0[1].abs())
    }

    /// The values within `distance` of a point.
    fn near(self, point: [f64; 2], distance: f64) -> Interval {
        Interval::around(self.at(point), self.0[0].hypot(self.0[1]) * distance)
    }

    fn sum(planes: [Self; 3], weights: [f64; 3]) -> Self {
        Self(std::array::from_fn(|term| (0..3).map(|corner| planes[corner].0[term] * weights[corner]).sum()))
    }
}

/// A triangle in clip space. Weighting its corners by `weights` gives the point with w = 1 over a pixel.
struct Corners {
    clip: [[f64; 4]; 3],
    weights: [Plane; 3],
    /// Positive if it runs clockwise in the image; 0 if too near to edge-on to tell.
    winding: f64,
}

impl Corners {
    fn new(clip: [[f64; 4]; 3], viewport: &Viewport) -> Self {
        // Products of two `f32` are exact, so each of these is rounded once, however much cancels.
        let edges = [0, 1, 2].map(|corner| {
            let ([x0, y0, _, w0], [x1, y1, _, w1]) = (clip[(corner + 1) % 3], clip[(corner + 2) % 3]);
            [y0 * w1 - y1 * w0, x1 * w0 - x0 * w1, x0 * y1 - x1 * y0]
        });
        let terms = [0, 1, 2].map(|corner| edges[corner][2] * clip[corner][3]);
        let determinant: f64 = terms.iter().sum();
        let certain = determinant.abs() > 1e-9 * terms.iter().map(|term| term.abs()).sum::<f64>();
        let ([center_x, center_y], [half_width, half_height]) = center_and_half_size(viewport);
        let weights = edges.map(|[a, b, c]| {
            let (a, b) = (a / half_width, b / half_height);
            Plane([a, b, c - a * center_x - b * center_y].map(|term| term / determinant))
        });
        Self { clip, weights, winding: if certain { determinant * half_height } else { 0.0 } }
    }

    /// Interpolates a value that is linear in clip space, divided by w.
    fn plane(&self, value: impl Fn([f64; 4]) -> f64) -> Plane {
        Plane::sum(self.weights, self.clip.map(value))
    }
}

fn center_and_half_size(viewport: &Viewport) -> ([f64; 2], [f64; 2]) {
    let half = [viewport.width, viewport.height].map(|size| f64::from(size) / 2.0);
    ([f64::from(viewport.x) + half[0], f64::from(viewport.y) + half[1]], half)
}

/// The position in 256ths of a pixel, of a vertex that is in front of the eye and in the guard band.
fn snap([x, y, _, w]: Position, viewport: &Viewport) -> Option<[i128; 2]> {
    let (center, _) = center_and_half_size(viewport);
    let offsets = [x / w * (128.0 * viewport.width), y / w * (128.0 * viewport.height)];
    let snapped = [0, 1].map(|axis| f64::from(offsets[axis].round_ties_even()) + center[axis] * 256.0);
    (w > 0.0 && snapped.iter().all(|value| value.abs() < GUARD_BAND * 256.0))
        .then(|| snapped.map(|value| value as i128))
}

pub struct Triangle {
    state: State,
    format: Format,
    /// Only if all three corners can be snapped.
    snapped: Option<[[i128; 2]; 3]>,
    given: Corners,
    /// The snapped corners if there are any, and else the given ones.
    drawn: Corners,
}

impl Triangle {
    pub fn new(positions: [Position; 3], state: State, format: Format) -> Self {
        let viewport = state.viewport(EXTENT);
        let (center, half) = center_and_half_size(&viewport);
        let [a, b, c] = positions.map(|position| snap(position, &viewport));
        let snapped = a.zip(b).zip(c).map(|((a, b), c)| [a, b, c]);
        let given = positions.map(|position| position.map(f64::from));
        let moved = [0, 1, 2].map(|corner| {
            let Some(snapped) = snapped else { return given[corner] };
            let [x, y] =
                [0, 1].map(|axis| (snapped[corner][axis] as f64 / 256.0 - center[axis]) / half[axis]);
            [x, y, given[corner][2] / given[corner][3], 1.0]
        });
        Self {
            state,
            format,
            snapped,
            given: Corners::new(given, &viewport),
            drawn: Corners::new(moved, &viewport),
        }
    }

    pub fn faces_front(&self) -> bool {
        (self.drawn.winding > 0.0) == (self.state.front_face == FrontFace::Clockwise)
    }

    /// The biased depth at `sample`, or `None` if the triangle leaves no fragment there.
    pub fn fragment(&self, sample: [f64; 2]) -> Result<Option<Interval>, Doubt> {
        let no_area = self.snapped.is_some_and(|[a, b, c]| cross(a, b, c) == 0);
        if no_area || self.given.clip.iter().all(|corner| corner[3] <= 0.0) {
            return Ok(None);
        }
        if self.drawn.winding == 0.0 {
            return Err(Doubt);
        }
        let kept = match self.state.cull_mode {
            CullMode::None => true,
            CullMode::FrontAndBack => false,
            one_face => self.faces_front() == (one_face == CullMode::Back),
        };
        let near = if self.state.negative_one_to_one { 1.0 } else { 0.0 };
        let tests = [
            Ok(kept),
            self.inside_edge(0, sample),
            self.inside_edge(1, sample),
            self.inside_edge(2, sample),
            self.inside_plane(|[.., z, w]| z + near * w, sample),
            self.inside_plane(|[.., z, w]| w - z, sample),
        ];
        if tests.contains(&Ok(false)) {
            return Ok(None);
        }
        if tests.contains(&Err(Doubt)) {
            return Err(Doubt);
        }
        Ok(Some(self.biased(self.depth(sample))))
    }

    /// A value that the corners have, interpolated with perspective. There is doubt next to the horizon.
    pub fn varying(&self, values: [f32; 3], sample: [f64; 2]) -> Result<Interval, Doubt> {
        let values = values.map(f64::from);
        let [value, inverse_w] = [values, [1.0; 3]].map(|values| Plane::sum(self.given.weights, values));
        if self.given.winding == 0.0 || !inverse_w.near(sample, 2.0 * SHIFT).is_positive()? {
            return Err(Doubt);
        }
        // A ratio of two planes has its extremes at the corners of a square.
        let at = |[x, y]: [f64; 2]| {
            let point = [sample[0] + x * SHIFT, sample[1] + y * SHIFT];
            let size = values.into_iter().map(f64::abs).fold(0.0, f64::max);
            Interval::around(value.at(point) / inverse_w.at(point), 2.0 * size * ROUNDING)
        };
        Ok([[-1.0, 1.0], [1.0, -1.0], [1.0, 1.0]].map(at).into_iter().fold(at([-1.0; 2]), Interval::hull))
    }

    /// Depth, 1 / w, and a value that the corners have with and without perspective, at a point that may lie outside
    /// the triangle. The planes go on past its edges. Only the third is ever in doubt, next to the horizon.
    pub fn extrapolated(&self, values: [f32; 3], point: [f64; 2]) -> [Result<Interval, Doubt>; 4] {
        let (values, w) = (values.map(f64::from), self.given.clip.map(|corner| corner[3]));
        let shift = if self.snapped.is_some() { 0.0 } else { 2.0 * SHIFT };
        // Each corner's share of the image.
        let shares: [Plane; 3] = std::array::from_fn(|corner| {
            Plane(self.drawn.weights[corner].0.map(|term| term * self.drawn.clip[corner][3]))
        });
        let over_w = |values: [f64; 3]| {
            let factors = [0, 1, 2].map(|corner| if self.snapped.is_some() { 1.0 / w[corner] } else { 1.0 });
            (self.drawn.weights, [0, 1, 2].map(|corner| values[corner] * factors[corner]))
        };
        // The sum is of f32 weights, which are large outside a thin triangle, and counted from as far as the image is wide.
        let sum = |(planes, values): ([Plane; 3], [f64; 3])| {
            let reach = |plane: Plane| plane.at(point).abs() + 4.0 * plane.slope() * f64::from(EXTENT[0]);
            let size: f64 = (0..3).map(|corner| reach(planes[corner]) * values[corner].abs()).sum();
            Plane::sum(planes, values).near(point, shift).plus(Interval::around(0.0, 2.0 * size * ROUNDING))
        };
        let spread = |(planes, values): ([Plane; 3], [f64; 3])| {
            // The device sums differences from one corner, which may be larger than a value is.
            sum((planes, values)).plus(sum((planes, [4.0; 3])).map(|sum| sum - 4.0))
        };
        let (inverse_w, weighted) = (sum(over_w([1.0; 3])), sum(over_w(values.map(|value| value + 4.0))));
        let perspective = inverse_w.is_positive().map(|_| {
            let [a, b] = inverse_w.0.map(|inverse_w| weighted.map(|weighted| weighted / inverse_w - 4.0));
            a.hull(b)
        });
        let (depth, (scale, offset)) = (self.depth_plane(&self.drawn), self.depth_transform());
        let corners = self.drawn.clip.map(|[.., z, _]| if self.snapped.is_some() { z.abs() } else { 0.0 });
        let size = corners.iter().sum::<f64>() + scale.abs() + offset.abs() + 2.0 * depth.slope();
        let depth = depth.near(point, shift).plus(Interval::around(0.0, size * ROUNDING));
        [Ok(self.biased(depth)), Ok(inverse_w), perspective, Ok(spread((shares, values)))]
    }

    /// Whether a clip distance with these values at the corners keeps `sample`.
    pub fn inside_clip_distance(&self, values: [f32; 3], sample: [f64; 2]) -> Result<bool, Doubt> {
        if values.iter().all(|value| *value >= 0.0) {
            return Ok(true);
        }
        Plane::sum(self.given.weights, values.map(f64::from)).near(sample, SHIFT).is_positive()
    }

    fn inside_edge(&self, opposite: usize, sample: [f64; 2]) -> Result<bool, Doubt> {
        let Some(snapped) = self.snapped else {
            return self.given.weights[opposite].near(sample, SUBPIXEL).is_positive();
        };
        let [from, to] = [1, 2].map(|step| snapped[(opposite + step) % 3]);
        let (from, to) = if self.drawn.winding > 0.0 { (from, to) } else { (to, from) };
        let top_or_left = to[1] < from[1] || (to[1] == from[1] && to[0] > from[0]);
        let side = cross(from, to, sample.map(|pixels| (pixels * 256.0) as i128));
        Ok(side > 0 || (side == 0 && top_or_left))
    }

    fn inside_plane(
        &self,
        distance: impl Fn([f64; 4]) -> f64 + Copy,
        sample: [f64; 2],
    ) -> Result<bool, Doubt> {
        let clip = self.state.clip.unwrap_or(!self.state.clamp);
        if !clip || self.given.clip.iter().all(|corner| distance(*corner) >= 0.0) {
            return Ok(true);
        }
        // Near either plane, z / w is at most 1.
        self.drawn.plane(distance).near(sample, SUBPIXEL).plus(Interval::around(0.0, ROUNDING)).is_positive()
    }

    /// The scale and offset of the viewport's depth transform.
    fn depth_transform(&self) -> (f64, f64) {
        let [near, far] = self.state.depth_range.map(f64::from);
        if self.state.negative_one_to_one {
            ((far - near) / 2.0, (far + near) / 2.0)
        } else {
            (far - near, near)
        }
    }

    fn depth_plane(&self, corners: &Corners) -> Plane {
        let (scale, offset) = self.depth_transform();
        let [a, b, c] = corners.plane(|[.., z, _]| scale * z).0;
        Plane([a, b, c + offset])
    }

    /// Any triangle's depth follows the plane through its given corners. A snapped one's is known more closely.
    fn depth(&self, sample: [f64; 2]) -> Interval {
        let ((scale, offset), given) = (self.depth_transform(), self.depth_plane(&self.given));
        // For depths within [0, 1], this is under 1.5e-6.
        let rounding = (given.at(sample).abs() + scale.abs() + offset.abs()) * ROUNDING;
        let promised = given.near(sample, SHIFT).plus(Interval::around(0.0, rounding));
        if self.snapped.is_none() {
            return promised;
        }
        let snapped = self.depth_plane(&self.drawn);
        let size = |[.., z, _]: [f64; 4]| (scale * z).abs() + offset.abs() + scale.abs();
        let largest = self.drawn.clip.map(size).into_iter().fold(0.0, f64::max);
        let close = Interval::around(snapped.at(sample), (largest + snapped.slope() / 16.0) * ROUNDING);
        if self.given.winding == 0.0 { close } else { close.overlap(promised) }
    }

    fn biased(&self, depth: Interval) -> Interval {
        let Some(bias) = self.state.bias else { return depth };
        let steepness = self.depth_plane(&self.drawn).slope();
        // A triangle in front of the eye has those corners snapped that can be, which tilts it a little.
        let partly_snapped = self.snapped.is_none() && self.given.clip.iter().all(|corner| corner[3] >= 0.0);
        let steepest_weight =
            (0..3).map(|corner| self.given.weights[corner].slope() * self.given.clip[corner][3]);
        let tilt = if partly_snapped { steepest_weight.sum::<f64>() * SHIFT } else { 0.0 };
        let slope = Interval::around(steepness, steepness * (1e-4 + tilt));
        let times =
            |factor: f32| move |value: f64| if factor == 0.0 { 0.0 } else { value * f64::from(factor) };
        let offset =
            slope.map(times(bias.slope_factor)).plus(self.bias_unit().map(times(bias.constant_factor)));
        let offset = offset.map(|offset| match f64::from(bias.clamp) {
            most if most > 0.0 => offset.min(most),
            least if least < 0.0 => offset.max(least),
            _ => offset,
        });
        depth.plus(offset).plus(Interval::around(0.0, (depth.size() + offset.size()) * ROUNDING))
    }

    fn bias_unit(&self) -> Interval {
        if let Some(max) = unorm_max(self.format) {
            return Interval([1.0 / (max + 1.0), 1.0 / max]);
        }
        let clip = self.state.clip.unwrap_or(!self.state.clamp);
        let reach = if clip { Interval(self.state.depth_range.map(f64::from)).size() } else { f64::INFINITY };
        let unit = |depth: f64| (depth.max(0.0).log2().floor() - 23.0).max(-103.0).exp2();
        // Vulkan does not say which depths count once a triangle is clipped.
        if self.snapped.is_none() {
            return Interval([0.0, unit(reach)]);
        }
        let (scale, offset) = self.depth_transform();
        let depths = self.drawn.clip.map(|[.., z, _]| (scale * z + offset).abs());
        let largest =
            Interval::around(depths.into_iter().fold(0.0, f64::max), (scale.abs() + offset.abs()) * ROUNDING);
        // So the depths past the near and far planes may count or not.
        largest.hull(largest.map(|depth| depth.min(reach))).map(unit)
    }
}

/// Positive if `a`, `b`, `c` run clockwise in the image.
fn cross(a: [i128; 2], b: [i128; 2], c: [i128; 2]) -> i128 {
    (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])
}
