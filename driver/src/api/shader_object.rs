//! `VK_EXT_shader_object`. Shaders are linked when a draw uses them, so the flag that asks for a link changes nothing.

use ash::vk;

use super::cmd::Commands;
use super::export::commands;
use super::handle::{Handle, Out, Unused, destroy};
use super::pipeline::entry_point;
use super::pointers::{give_bytes, slice};
use crate::error::{Error, Result};
use crate::object::shader_object::ShaderObject;

unsafe fn shader(info: &vk::ShaderCreateInfoEXT) -> Result<ShaderObject> {
    let mut code = slice(info.p_code.cast::<u8>(), info.code_size as u32);
    if info.code_type == vk::ShaderCodeTypeEXT::BINARY {
        code =
            ShaderObject::spirv_of(code).ok_or(Error::status(vk::Result::INCOMPATIBLE_SHADER_BINARY_EXT))?;
    }
    ShaderObject::new(code, &entry_point(info.stage, info.p_name, info.p_specialization_info))
}

unsafe fn create(
    _: Unused,
    count: u32,
    infos: *const vk::ShaderCreateInfoEXT,
    _: Unused,
    out: Out<ShaderObject>,
) -> Result {
    out.create_each(slice(infos, count), |info| shader(info), |_| true)
}

unsafe fn get_binary(_: Unused, shader: &Handle<ShaderObject>, size: *mut usize, out: *mut u8) -> vk::Result {
    give_bytes(&shader.binary, size, out)
}

unsafe fn bind(
    commands: Commands,
    count: u32,
    stages: *const vk::ShaderStageFlags,
    shaders: *const Option<&Handle<ShaderObject>>,
) {
    // Without a list of shaders, every stage is unbound.
    let shaders = slice(shaders, count).iter().copied().chain(std::iter::repeat(None));
    for (&stage, object) in slice(stages, count).iter().zip(shaders) {
        let shader = object.map(|object| object.shader.clone());
        commands.record(move |recorder| {
            recorder.bindings.bind_shader(stage, shader.clone());
            Ok(())
        });
    }
}

commands! {
    PFN_vkCreateShadersEXT/5 => create,
    PFN_vkDestroyShaderEXT/2 => destroy::<ShaderObject>,
    PFN_vkGetShaderBinaryDataEXT/4 => get_binary,
    PFN_vkCmdBindShadersEXT/4 => bind,
}
