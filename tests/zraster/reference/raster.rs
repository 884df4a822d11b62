//! The model's rasterizer: whether one triangle covers one sample, and at what depth.
//!
//! Vertices within the guard band are snapped as the docs promise, and an edge between two of them is
//! exact. Any other edge, and the near and far planes, are real half-planes with a margin of doubt.

use zraster::{CullMode, Format, FrontFace, Viewport};

use super::model::{Doubt, Interval};
use super::scene::EXTENT;
use crate::common::{Position, State, unorm_max};

/// In pixels.
const GUARD_BAND: f64 = 16384.0;
const SUBPIXEL: f64 = 1.0 / 256.0;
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
    snapped: [Option<[i128; 2]>; 3],
    /// With the snapped positions, and with the given ones. Depth may follow either, unless all are snapped.
    corners: [Corners; 2],
}

impl Triangle {
    pub fn new(positions: [Position; 3], state: State, format: Format) -> Self {
        let viewport = state.viewport(EXTENT);
        let (center, half) = center_and_half_size(&viewport);
        let snapped = positions.map(|position| snap(position, &viewport));
        let given = positions.map(|position| position.map(f64::from));
        let moved = [0, 1, 2].map(|corner| {
            let Some(snapped) = snapped[corner] else { return given[corner] };
            let [x, y] = [0, 1].map(|axis| (snapped[axis] as f64 / 256.0 - center[axis]) / half[axis]);
            [x, y, given[corner][2] / given[corner][3], 1.0]
        });
        Self { state, format, snapped, corners: [moved, given].map(|clip| Corners::new(clip, &viewport)) }
    }

    fn all_snapped(&self) -> Option<[[i128; 2]; 3]> {
        Some([self.snapped[0]?, self.snapped[1]?, self.snapped[2]?])
    }

    pub fn faces_front(&self) -> bool {
        (self.corners[0].winding > 0.0) == (self.state.front_face == FrontFace::Clockwise)
    }

    /// The biased depth at `sample`, or `None` if the triangle leaves no fragment there.
    pub fn fragment(&self, sample: [f64; 2]) -> Result<Option<Interval>, Doubt> {
        let no_area = self.all_snapped().is_some_and(|[a, b, c]| cross(a, b, c) == 0);
        if no_area || self.corners[1].clip.iter().all(|corner| corner[3] <= 0.0) {
            return Ok(None);
        }
        if self.corners[0].winding == 0.0 {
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

    fn inside_edge(&self, opposite: usize, sample: [f64; 2]) -> Result<bool, Doubt> {
        let [Some(from), Some(to)] = [1, 2].map(|step| self.snapped[(opposite + step) % 3]) else {
            let weight = self.corners[0].weights[opposite];
            return Interval::around(weight.at(sample), weight.slope() * SUBPIXEL).is_positive();
        };
        let (from, to) = if self.corners[0].winding > 0.0 { (from, to) } else { (to, from) };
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
        if !clip || self.corners[1].clip.iter().all(|corner| distance(*corner) >= 0.0) {
            return Ok(true);
        }
        let [snapped, given] = self.corners.each_ref().map(|corners| {
            let plane = corners.plane(distance);
            let size = corners.plane(|[.., z, w]| z.abs() + w.abs()).at(sample).abs();
            Interval::around(plane.at(sample), plane.slope() * SUBPIXEL + size * ROUNDING)
        });
        snapped.hull(given).is_positive()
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

    fn depth_planes(&self) -> [Plane; 2] {
        let (scale, offset) = self.depth_transform();
        self.corners.each_ref().map(|corners| corners.plane(|[.., z, w]| scale * z + offset * w))
    }

    fn depth(&self, sample: [f64; 2]) -> Interval {
        let ((scale, offset), [snapped, given]) = (self.depth_transform(), self.depth_planes());
        let size = |[.., z, w]: [f64; 4]| (scale * z).abs() + (offset.abs() + scale.abs()) * w.abs();
        if self.all_snapped().is_some() {
            let largest = self.corners[0].clip.map(size).into_iter().fold(0.0, f64::max);
            return Interval::around(snapped.at(sample), (largest + snapped.slope() / 16.0) * ROUNDING);
        }
        // The corners' depths may be unbounded, so the error goes by the depths across the target.
        let across = snapped.slope() * f64::from(EXTENT[0] + EXTENT[1]);
        let error =
            (self.corners[0].plane(size).at(sample).abs() + across) * ROUNDING + snapped.slope() * SUBPIXEL;
        Interval::around(snapped.at(sample), error).hull(Interval::around(given.at(sample), error))
    }

    fn biased(&self, depth: Interval) -> Interval {
        let Some(bias) = self.state.bias else { return depth };
        let [snapped, given] =
            self.depth_planes().map(|plane| Interval::around(plane.slope(), plane.slope() * 1e-4));
        let slope = if self.all_snapped().is_some() { snapped } else { snapped.hull(given) };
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
        // Vulkan does not say which depths count once a triangle is clipped.
        if self.all_snapped().is_none() {
            return Interval([0.0, f64::INFINITY]);
        }
        let (scale, offset) = self.depth_transform();
        let depths = self.corners[0].clip.map(|[.., z, _]| (scale * z + offset).abs());
        let largest =
            Interval::around(depths.into_iter().fold(0.0, f64::max), (scale.abs() + offset.abs()) * ROUNDING);
        let clip = self.state.clip.unwrap_or(!self.state.clamp);
        let reach = if clip { Interval(self.state.depth_range.map(f64::from)).size() } else { f64::INFINITY };
        // So the depths past the near and far planes may count or not.
        largest
            .hull(largest.map(|depth| depth.min(reach)))
            .map(|depth| (depth.max(0.0).log2().floor() - 23.0).exp2())
    }
}

/// Positive if `a`, `b`, `c` run clockwise in the image.
fn cross(a: [i128; 2], b: [i128; 2], c: [i128; 2]) -> i128 {
    (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])
}
