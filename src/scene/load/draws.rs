//! Settles each draw's shaders and geometry.
//!
//! The built-in vertex shader takes a draw's transform and colour from push constants. That is ruled
//! out where the vertex shader is the scene's own, or the scene has its own use for push constants.
//! There the positions are transformed here, once, and the colour becomes an attribute.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::path::{Path, PathBuf};

use super::arrays::{Arrays, Colors, Geometry, stray_index};
use super::shaders::{BuiltIn, ShaderId, Shaders, UserShader};
use crate::ShaderStage;
use crate::scene::error::{Cause, invalid};
use crate::scene::format::command::Command;
use crate::scene::format::draw::Draw;
use crate::scene::input;
use crate::scene::mesh::Mesh;
use crate::scene::warning::Warning;

const WHITE: [f32; 4] = [1.0; 4];

/// All that a draw command needs beyond the state.
#[derive(Debug)]
pub(in crate::scene) struct DrawSetup {
    /// Vertex and fragment.
    pub shaders: [ShaderId; 2],
    /// The vertex shader that runs alone if the draw has no use for a colour. `None` if the fragment shader is
    /// the scene's own, which may do more than give one.
    pub without_color: Option<ShaderId>,
    /// For the built-in shaders: the colour, then the rows of the transform if there is one.
    pub push_constants: Vec<[f32; 4]>,
    /// `None` draws from the buffers that the scene has bound.
    pub geometry: Option<Geometry>,
}

impl DrawSetup {
    /// Where `Draw::color` lies in built_in.wgsl.
    pub const PUSH_CONSTANT_OFFSET: u32 = 48;
}

pub(super) struct DrawPlanner<'a> {
    scene: &'a Path,
    scene_pushes_constants: bool,
    vertex: Option<UserShader>,
    fragment: Option<UserShader>,
    meshes: HashMap<PathBuf, (Mesh, Option<Geometry>)>,
    pub shaders: Shaders,
    pub arrays: Arrays,
    pub setups: Vec<DrawSetup>,
    pub warnings: Vec<Warning>,
}

impl<'a> DrawPlanner<'a> {
    pub fn new(scene: &'a Path, scene_pushes_constants: bool) -> Self {
        Self {
            scene,
            scene_pushes_constants,
            vertex: None,
            fragment: None,
            meshes: HashMap::new(),
            shaders: Shaders::default(),
            arrays: Arrays::default(),
            setups: Vec::new(),
            warnings: Vec::new(),
        }
    }

    /// Follows one command. A draw gains a [`DrawSetup`], and gives up its inline arrays.
    pub fn follow(&mut self, command: &mut Command) -> Result<(), Cause> {
        let setup = match command {
            Command::BindShaders(bind) => {
                let mut load = |file: &Option<_>, stage| {
                    file.as_ref().map(|file| self.shaders.user(file, stage, self.scene)).transpose()
                };
                self.vertex = load(&bind.vertex, ShaderStage::Vertex)?;
                self.fragment = load(&bind.fragment, ShaderStage::Fragment)?;
                return Ok(());
            }
            Command::Dispatch(dispatch) => return self.shaders.add_dispatched(&dispatch.shader, self.scene),
            Command::Draw(draw) => {
                check_keys(draw)?;
                let setup = if draw.vertex_count.is_some() {
                    self.bound_buffers()?
                } else {
                    self.own_geometry(draw)?
                };
                (draw.positions, draw.indices, draw.colors) = (None, None, None);
                setup
            }
            Command::DrawIndexed(_) | Command::DrawIndirect(_) | Command::DrawIndexedIndirect(_) => {
                self.bound_buffers()?
            }
            _ => return Ok(()),
        };
        self.setups.push(setup);
        Ok(())
    }

    fn bound_buffers(&mut self) -> Result<DrawSetup, Cause> {
        let shaders = self.shaders_or(BuiltIn::PassThrough, BuiltIn::InterpolatedColor)?;
        let without_color = self.without_color(BuiltIn::PassPosition)?;
        Ok(DrawSetup { shaders, without_color, push_constants: Vec::new(), geometry: None })
    }

    fn own_geometry(&mut self, draw: &Draw) -> Result<DrawSetup, Cause> {
        let color = draw.color.unwrap_or(WHITE);
        let each = draw.colors.as_deref().map(Colors::Each);
        if self.vertex.is_some() || self.scene_pushes_constants {
            let geometry =
                self.geometry(draw, each.unwrap_or(Colors::One(color)), draw.transform.as_ref())?;
            return Ok(DrawSetup { geometry: Some(geometry), ..self.bound_buffers()? });
        }

        let transform = draw.transform.is_some();
        let (vertex, fragment) = match (each, self.fragment) {
            (Some(_), _) => (BuiltIn::WithVertexColor { transform }, BuiltIn::InterpolatedColor),
            (None, Some(_)) => (BuiltIn::WithDrawColor { transform }, BuiltIn::InterpolatedColor),
            (None, None) => (BuiltIn::PositionOnly { transform }, BuiltIn::DrawColor),
        };
        Ok(DrawSetup {
            shaders: self.shaders_or(vertex, fragment)?,
            without_color: self.without_color(vertex)?,
            push_constants: [color].into_iter().chain(draw.transform.into_iter().flatten()).collect(),
            geometry: Some(self.geometry(draw, each.unwrap_or(Colors::Unused), None)?),
        })
    }

    fn shaders_or(&mut self, vertex: BuiltIn, fragment: BuiltIn) -> Result<[ShaderId; 2], Cause> {
        let mut choose = |user: Option<UserShader>, built_in| match user {
            Some(user) => Ok(user.id),
            None => self.shaders.built_in(built_in),
        };
        Ok([choose(self.vertex, vertex)?, choose(self.fragment, fragment)?])
    }

    fn without_color(&mut self, vertex: BuiltIn) -> crate::Result<Option<ShaderId>> {
        match (self.vertex, self.fragment) {
            (_, Some(_)) => Ok(None),
            (Some(own), None) => Ok(Some(own.id)),
            (None, None) => self.shaders.built_in(vertex).map(Some),
        }
    }

    fn geometry(
        &mut self,
        draw: &Draw,
        colors: Colors,
        transform: Option<&[[f32; 4]; 4]>,
    ) -> Result<Geometry, Cause> {
        let from_zero = self.vertex.is_some_and(|shader| shader.may_read_vertex_index);
        let Some(path) = &draw.mesh else {
            let positions = draw.positions.as_deref().unwrap_or_default();
            check_counts(draw, positions.len())?;
            let moved = transform.map(|rows| transformed(rows, positions.iter().copied()));
            return self.arrays.add_inline(
                moved.as_deref().unwrap_or(positions),
                colors,
                draw.indices.as_deref(),
                from_zero,
            );
        };

        let (mesh, packed) = match self.meshes.entry(input::resolve(self.scene, path)?) {
            Entry::Occupied(entry) => entry.into_mut(),
            Entry::Vacant(entry) => {
                let mut mesh = Mesh::load(entry.key())?;
                self.warnings.append(&mut mesh.warnings);
                entry.insert((mesh, None))
            }
        };
        check_counts(draw, mesh.positions.len())?;
        if let Some(rows) = transform {
            let moved = transformed(rows, mesh.positions.iter().map(|&[x, y, z]| [x, y, z, 1.0]));
            return self.arrays.add_inline(&moved, colors, Some(&mesh.indices), from_zero);
        }
        let mut geometry = match packed {
            Some(geometry) => geometry.clone(),
            None => packed.insert(self.arrays.add_mesh(&mesh.positions, &mesh.indices)?).clone(),
        };
        geometry.streams.colors = self.arrays.add_mesh_colors(colors)?;
        Ok(geometry)
    }
}

fn transformed(rows: &[[f32; 4]; 4], positions: impl Iterator<Item = [f32; 4]>) -> Vec<[f32; 4]> {
    positions.map(|[x, y, z, w]| rows.map(|row| row[0] * x + row[1] * y + row[2] * z + row[3] * w)).collect()
}

/// Refuses a key that would have no effect.
fn check_keys(draw: &Draw) -> Result<(), Cause> {
    let (positions, mesh, counted) =
        (draw.positions.is_some(), draw.mesh.is_some(), draw.vertex_count.is_some());
    if u8::from(positions) + u8::from(mesh) + u8::from(counted) != 1 {
        invalid!("a draw takes exactly one of `positions`, `mesh` and `vertex_count`");
    }
    if draw.color.is_some() && draw.colors.is_some() {
        invalid!("a draw takes `color` or `colors`, not both");
    }
    for (key, given, has_effect, needs) in [
        ("indices", draw.indices.is_some(), positions, "`positions`"),
        ("first_vertex", draw.first_vertex.is_some(), counted, "`vertex_count`"),
        ("transform", draw.transform.is_some(), !counted, "`positions` or `mesh`"),
        ("color", draw.color.is_some(), !counted, "`positions` or `mesh`"),
        ("colors", draw.colors.is_some(), !counted, "`positions` or `mesh`"),
    ] {
        if given && !has_effect {
            invalid!("`{key}` goes only with {needs}");
        }
    }
    Ok(())
}

fn check_counts(draw: &Draw, vertex_count: usize) -> Result<(), Cause> {
    if let Some(colors) = draw.colors.as_ref().filter(|colors| colors.len() != vertex_count) {
        invalid!("there are {} `colors` for {vertex_count} vertices", colors.len());
    }
    if let Some((place, index)) = stray_index(draw.indices.as_deref().unwrap_or_default(), vertex_count) {
        invalid!("indices[{place}] is {index}, but there are only {vertex_count} positions");
    }
    Ok(())
}
