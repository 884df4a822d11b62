//! Vulkan's "Image Operations" in f64, written from the specification and with no regard for speed.

use std::array::from_fn;

use glam::{DVec3, DVec4};
use zraster::{BorderColor, Filter, Sampler, SamplerAddressMode};

#[derive(Clone, Copy, PartialEq)]
pub enum Shape {
    Layers,
    Volume,
    Cubes,
}

pub struct Texture {
    pub shape: Shape,
    /// The third is the depth, or the number of layers.
    pub size: [i32; 3],
    pub levels: Vec<Vec<DVec4>>,
}

#[derive(Clone, Copy, Debug)]
pub struct State {
    /// For magnification, minification and between levels.
    pub filters: [Filter; 3],
    pub modes: [SamplerAddressMode; 3],
    pub bias: f64,
    pub lod_range: [f64; 2],
    pub anisotropy: f64,
}

#[derive(Clone, Copy, Debug)]
pub struct Lookup {
    pub position: DVec3,
    pub layer: i32,
    pub offset: [i32; 3],
    pub gradients: [DVec3; 2],
}

impl State {
    pub fn new(filter: Filter, mode: SamplerAddressMode) -> Self {
        Self { filters: [filter; 3], modes: [mode; 3], bias: 0.0, lod_range: [0.0, 32.0], anisotropy: 1.0 }
    }

    /// Its border is opaque black.
    pub fn sampler(&self) -> Sampler {
        Sampler::new(self.filters[0])
            .min_filter(self.filters[1])
            .mipmap_mode(self.filters[2])
            .address_modes(self.modes)
            .mip_lod_bias(self.bias as f32)
            .lod_range(self.lod_range[0] as f32, self.lod_range[1] as f32)
            .max_anisotropy(self.anisotropy as f32)
            .border_color(BorderColor::FloatOpaqueBlack)
    }
}

/// For each face: its s axis, its t axis and its major axis.
const FACES: [[DVec3; 3]; 6] = [
    [DVec3::NEG_Z, DVec3::NEG_Y, DVec3::X],
    [DVec3::Z, DVec3::NEG_Y, DVec3::NEG_X],
    [DVec3::X, DVec3::Z, DVec3::Y],
    [DVec3::X, DVec3::NEG_Z, DVec3::NEG_Y],
    [DVec3::X, DVec3::NEG_Y, DVec3::Z],
    [DVec3::NEG_X, DVec3::NEG_Y, DVec3::NEG_Z],
];

fn face_of(direction: DVec3) -> usize {
    (0..6).max_by(|&a, &b| direction.dot(FACES[a][2]).total_cmp(&direction.dot(FACES[b][2]))).unwrap()
}

fn on_face(face: usize, direction: DVec3) -> DVec3 {
    let [s, t, major] = FACES[face].map(|axis| axis.dot(direction));
    DVec3::new(0.5 * s / major + 0.5, 0.5 * t / major + 0.5, 0.0)
}

/// `None` in the border.
fn wrap(index: i32, size: i32, mode: SamplerAddressMode) -> Option<i32> {
    let mirror = |n: i32| if n >= 0 { n } else { -(1 + n) };
    match mode {
        SamplerAddressMode::Repeat => Some(index.rem_euclid(size)),
        SamplerAddressMode::MirroredRepeat => Some(size - 1 - mirror(index.rem_euclid(2 * size) - size)),
        SamplerAddressMode::ClampToBorder => (0..size).contains(&index).then_some(index),
        SamplerAddressMode::MirrorClampToEdge => Some(mirror(index).min(size - 1)),
        _ => Some(index.clamp(0, size - 1)),
    }
}

impl Texture {
    fn axes(&self) -> usize {
        if self.shape == Shape::Volume { 3 } else { 2 }
    }

    pub fn level_size(&self, level: usize) -> [i32; 3] {
        from_fn(|axis| if axis < self.axes() { (self.size[axis] >> level).max(1) } else { self.size[axis] })
    }

    fn texel(&self, level: usize, [x, y, z]: [i32; 3]) -> DVec4 {
        let [width, height, _] = self.level_size(level);
        self.levels[level][((z * height + y) * width + x) as usize]
    }

    /// A texel beyond an edge is the one that its centre points at. One beyond a corner is the mean of three.
    fn cube_texel(&self, level: usize, cube: i32, face: usize, [i, j]: [i32; 2]) -> DVec4 {
        let size = self.level_size(level)[0];
        let [near_i, near_j] = [i, j].map(|index| index.clamp(0, size - 1));
        if i != near_i && j != near_j {
            let three = [[near_i, j], [i, near_j], [near_i, near_j]];
            return three.map(|index| self.cube_texel(level, cube, face, index)).iter().sum::<DVec4>() / 3.0;
        }
        let [s, t] = [i, j].map(|index| (2 * index + 1) as f64 / size as f64 - 1.0);
        let direction = FACES[face][0] * s + FACES[face][1] * t + FACES[face][2];
        let found = on_face(face_of(direction), direction) * size as f64;
        self.texel(level, [found.x as i32, found.y as i32, 6 * cube + face_of(direction) as i32])
    }

    fn filter_level(&self, state: &State, lookup: &Lookup, level: usize, filter: Filter) -> DVec4 {
        let (size, face) = (self.level_size(level), face_of(lookup.position));
        let position =
            if self.shape == Shape::Cubes { on_face(face, lookup.position) } else { lookup.position };
        let layer = lookup.layer.clamp(0, size[2] / if self.shape == Shape::Cubes { 6 } else { 1 } - 1);
        let taps = |axis: usize| {
            let u = position[axis] * size[axis] as f64 + lookup.offset[axis] as f64;
            let (low, weight) = ((u - 0.5).floor() as i32, u - 0.5 - (u - 0.5).floor());
            match filter {
                _ if axis >= self.axes() => vec![(layer, 1.0)],
                Filter::Linear => vec![(low, 1.0 - weight), (low + 1, weight)],
                _ => vec![(u.floor() as i32, 1.0)],
            }
        };
        let read = |index: [i32; 3]| {
            if self.shape == Shape::Cubes {
                return self.cube_texel(level, layer, face, [index[0], index[1]]);
            }
            match from_fn(|axis| wrap(index[axis], size[axis], state.modes[axis])) {
                [Some(x), Some(y), Some(z)] => self.texel(level, [x, y, z]),
                _ => DVec4::W,
            }
        };
        let mut sum = DVec4::ZERO;
        for (i, a) in taps(0) {
            for (j, b) in taps(1) {
                sum += taps(2).iter().map(|&(k, c)| read([i, j, k]) * a * b * c).sum::<DVec4>();
            }
        }
        sum
    }

    pub fn sample_at_lod(&self, state: &State, lookup: &Lookup, lod: f64) -> DVec4 {
        let lod = (lod + state.bias).clamp(state.lod_range[0], state.lod_range[1]);
        let filter = state.filters[usize::from(lod > 0.0)];
        let level = lod.clamp(0.0, (self.levels.len() - 1) as f64);
        let at = |level: f64| self.filter_level(state, lookup, level as usize, filter);
        match state.filters[2] {
            Filter::Linear => at(level.floor()).lerp(at(level.ceil()), level.fract()),
            _ => at((level + 0.5).ceil() - 1.0),
        }
    }

    pub fn sample(&self, state: &State, lookup: &Lookup) -> DVec4 {
        let length = |mut gradient: DVec3| {
            if self.shape == Shape::Cubes {
                let at = |step: f64| on_face(face_of(lookup.position), lookup.position + gradient * step);
                gradient = (at(1e-6) - at(-1e-6)) / 2e-6;
            }
            (0..self.axes()).map(|axis| (gradient[axis] * self.size[axis] as f64).powi(2)).sum::<f64>().sqrt()
        };
        let [along_x, along_y] = lookup.gradients.map(length);
        // The specification leaves the ratio to the implementation. docs/sampling.md states this one.
        let longest = along_x.max(along_y);
        let ratio = (longest / along_x.min(along_y).max(longest.min(1.0))).min(state.anisotropy);
        let count = (ratio * ratio - 1.0 / 64.0).ceil().sqrt().ceil().min(state.anisotropy.ceil());
        let one = |index: u32| {
            let shift =
                lookup.gradients[usize::from(along_x <= along_y)] * (f64::from(index) / (count + 1.0) - 0.5);
            self.sample_at_lod(
                state,
                &Lookup { position: lookup.position + shift, ..*lookup },
                (longest / ratio).log2(),
            )
        };
        (1..=count as u32).map(one).sum::<DVec4>() / count
    }
}
