//! Vulkan's entry points.
//!
//! Each is a plain Rust function, and each file ends with a table that gives its functions Vulkan's names. The
//! table wraps them for C, and turns errors and panics into a code and one line on standard error. A handle
//! arrives as a reference to a [`Handle`](handle::Handle).
//!
//! # Safety
//!
//! Every `unsafe fn` in this module has one contract, and its body relies on nothing else: **the arguments meet
//! Vulkan's valid usage for the command**. So a handle is alive and of its type, a pointer points to as many
//! values as its count says, a `pNext` chain holds the structures that it claims, and a pointer that Vulkan
//! calls ignored is not followed. Nothing borrowed from the program outlives the call.
#![allow(unsafe_code, unsafe_op_in_unsafe_fn, reason = "the contract above covers each whole body")]
#![allow(clippy::too_many_arguments, reason = "the signatures are Vulkan's")]

mod cmd;
mod command_buffer;
mod descriptor;
mod device;
mod export;
mod graphics_state;
mod handle;
mod instance;
mod pipeline;
mod pointers;
mod properties;
mod query;
mod render_pass;
mod resource;
mod sync;

use std::ffi::{CStr, c_char};

use ash::vk;

use self::export::{Address, Table};
use crate::inner::LOADER_INTERFACE;

const INSTANCE_COMMANDS: &[Table] = &[instance::find, properties::find];
const DEVICE_COMMANDS: &[Table] = &[
    find,
    cmd::bind::find,
    cmd::draw::find,
    cmd::state::find,
    cmd::transfer::find,
    command_buffer::find,
    descriptor::find,
    device::find,
    pipeline::find,
    query::find,
    render_pass::find,
    resource::find,
    sync::find,
];

/// A command that Vulkan has absorbed is also found under its extension's name.
unsafe fn look_up(tables: &[Table], name: *const c_char) -> Option<Address> {
    let name = CStr::from_ptr(name.as_ref()?).to_str().ok()?;
    let absorbed = name.strip_suffix("KHR").or(name.strip_suffix("EXT"));
    [name].into_iter().chain(absorbed).find_map(|name| tables.iter().find_map(|find| find(name)))
}

#[unsafe(no_mangle)]
unsafe extern "system" fn vk_icdNegotiateLoaderICDInterfaceVersion(version: &mut u32) -> vk::Result {
    *version = LOADER_INTERFACE.min(*version);
    vk::Result::SUCCESS
}

#[unsafe(no_mangle)]
unsafe extern "system" fn vk_icdGetInstanceProcAddr(_: vk::Instance, name: *const c_char) -> Option<Address> {
    look_up(INSTANCE_COMMANDS, name).or_else(|| look_up(DEVICE_COMMANDS, name))
}

#[unsafe(no_mangle)]
unsafe extern "system" fn vk_icdGetPhysicalDeviceProcAddr(
    _: vk::Instance,
    name: *const c_char,
) -> Option<Address> {
    look_up(&[properties::find], name)
}

unsafe extern "system" fn get_device_proc_addr(_: vk::Device, name: *const c_char) -> Option<Address> {
    look_up(DEVICE_COMMANDS, name)
}

fn find(name: &str) -> Option<Address> {
    Address::new(get_device_proc_addr as *mut ()).filter(|_| name == "vkGetDeviceProcAddr")
}
