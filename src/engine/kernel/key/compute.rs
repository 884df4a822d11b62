//! What the kernel of a dispatch knows of its shader.

use super::shader::{UserShader, declare_shader};
use crate::compose::Source;
use crate::shader::words;

/// Gives the values of wgsl/config/compute.wgsl.
pub(super) fn declare(source: &mut Source, user: &UserShader) {
    let [width, height, depth] = user.shader.interface().workgroup_size;
    declare_shader(source, Some(user));
    source
        .value("LOCAL_SIZE", format_args!("vec3({width}u, {height}u, {depth}u)"))
        .count("IN_LOCAL_INVOCATION_INDEX", words::LOCAL_INVOCATION_INDEX)
        .count("IN_LOCAL_INVOCATION_ID", words::LOCAL_INVOCATION_ID)
        .count("IN_GLOBAL_INVOCATION_ID", words::GLOBAL_INVOCATION_ID)
        .count("IN_WORKGROUP_ID", words::WORKGROUP_ID)
        .count("IN_NUM_WORKGROUPS", words::NUM_WORKGROUPS);
}
