//! Vulkan's entry points.
//!
//! Each is a plain Rust function, and each file ends with a table that gives its functions Vulkan's prototypes. The
//! table wraps them for C, and turns errors and panics into a code and one line on standard error. A handle
//! arrives as a reference to a [`Handle`](handle::Handle).
//!
//! # Safety
//!
//! Every `unsafe fn` in this module has one contract, and its body relies on nothing else: **the arguments meet
//! Vulkan's valid usage for the command**. So a handle is alive and of its type, a pointer points to as many
//! values as its count says, a `pNext` chain holds the structures that it claims, and a pointer that Vulkan
//! calls ignored is not followed. A field that it ignores may be uninitialized, and is not read. Nothing
//! borrowed from the program outlives the call.
#![allow(unsafe_code, unsafe_op_in_unsafe_fn, reason = "the contract above covers each whole body")]
#![allow(clippy::too_many_arguments, reason = "the signatures are Vulkan's")]

mod arguments;
mod cmd;
mod command_buffer;
mod descriptor;
mod device;
mod export;
mod graphics_state;
mod handle;
mod instance;
mod look_up;
mod pipeline;
mod pointers;
mod private_data;
mod properties;
mod query;
mod render_pass;
mod resource;
mod shader_object;
mod surface;
mod swapchain;
mod sync;

use ash::vk;

use crate::inner::LOADER_INTERFACE;

#[unsafe(no_mangle)]
unsafe extern "system" fn vk_icdNegotiateLoaderICDInterfaceVersion(version: &mut u32) -> vk::Result {
    crate::journal::note("loaded", "");
    *version = LOADER_INTERFACE.min(*version);
    vk::Result::SUCCESS
}
