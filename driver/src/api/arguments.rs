//! Which parameter of a Rust function may stand for which argument of a C prototype.

use std::ffi::c_void;

use ash::vk;
use zraster::Sampler;

use super::handle::{Handle, Out, Pool, Unused};
use super::private_data::Slot;
use super::swapchain::SwapchainObject;
use crate::object::buffer::{Buffer, BufferView};
use crate::object::descriptor::{DescriptorSet, PipelineLayout, SetLayout, UpdateTemplate};
use crate::object::image::{ImageObject, ImageView};
use crate::object::memory::Memory;
use crate::object::pipeline::{Pipeline, PipelineCache};
use crate::object::query::QueryPool;
use crate::object::render_pass::{Framebuffer, RenderPass};
use crate::object::shader::ShaderModule;
use crate::object::shader_object::ShaderObject;
use crate::physical::PhysicalDevice;
use crate::present::Surface;
use crate::queue::{Flag, Queue, Semaphore};
use crate::record::CommandBuffer;

/// A parameter that can be made from an argument of the type `C`.
pub trait Argument<C>: Sized {
    /// By default the two have the same bits.
    unsafe fn from_c(argument: C) -> Self {
        const { assert!(size_of::<C>() == size_of::<Self>()) };
        std::mem::transmute_copy(&argument)
    }
}

impl<C: Copy> Argument<C> for C {}
impl<T> Argument<*const T> for &T {}
impl<T> Argument<*mut T> for &mut T {}

impl<C> Argument<C> for Unused {
    unsafe fn from_c(_: C) -> Self {
        Self
    }
}

/// The C types that are read as other ones, and the one that each is read as.
macro_rules! read_as {
    ($($c:ty => $rust:ty,)+) => {$(
        impl<'a> Argument<$c> for $rust {}
    )+};
}

read_as! {
    *const c_void => *const u8,
    *mut c_void => *mut u8,
    *mut *mut c_void => *mut *mut u8,
    *const vk::ClearColorValue => *const vk::ClearValue,
    *const vk::ClearDepthStencilValue => *const vk::ClearValue,
    *const vk::ImageResolve => *const vk::ImageCopy,
    *const vk::ResolveImageInfo2<'a> => &'a vk::CopyImageInfo2<'a>,
}

/// A type of handle that stands for objects of the type `T`.
pub trait StandsFor<T> {}

/// The device and the instance hold handles themselves, and say in their own files what they stand for.
macro_rules! handles {
    ($($handle:ident $(=> $object:ty)?,)+) => {$(
        $(impl StandsFor<$object> for vk::$handle {})?
        impl<T> Argument<vk::$handle> for &Handle<T> where vk::$handle: StandsFor<T> {}
        impl<T> Argument<vk::$handle> for Option<&Handle<T>> where vk::$handle: StandsFor<T> {}
        impl<T> Argument<vk::$handle> for Option<Box<Handle<T>>> where vk::$handle: StandsFor<T> {}
        impl<T> Argument<*const vk::$handle> for *const &Handle<T> where vk::$handle: StandsFor<T> {}
        impl<T> Argument<*const vk::$handle> for *const Option<&Handle<T>> where vk::$handle: StandsFor<T> {}
        impl<T> Argument<*const vk::$handle> for *const *const Handle<T> where vk::$handle: StandsFor<T> {}
        impl<T> Argument<*mut vk::$handle> for *mut *const Handle<T> where vk::$handle: StandsFor<T> {}
        impl<T> Argument<*mut vk::$handle> for Out<T> where vk::$handle: StandsFor<T> {}
    )+};
}

handles! {
    Buffer => Buffer,
    BufferView => BufferView,
    CommandBuffer => CommandBuffer,
    CommandPool => Pool<CommandBuffer>,
    DescriptorPool => Pool<DescriptorSet>,
    DescriptorSet => DescriptorSet,
    DescriptorSetLayout => SetLayout,
    DescriptorUpdateTemplate => UpdateTemplate,
    Device,
    DeviceMemory => Memory,
    Event => Flag,
    Fence => Flag,
    Framebuffer => Framebuffer,
    Image => ImageObject,
    ImageView => ImageView,
    Instance,
    PhysicalDevice => PhysicalDevice,
    Pipeline => Pipeline,
    PipelineCache => PipelineCache,
    PipelineLayout => PipelineLayout,
    PrivateDataSlot => Slot,
    QueryPool => QueryPool,
    Queue => Queue,
    RenderPass => RenderPass,
    Sampler => Sampler,
    Semaphore => Semaphore,
    ShaderEXT => ShaderObject,
    ShaderModule => ShaderModule,
    SurfaceKHR => Surface,
    SwapchainKHR => SwapchainObject,
}

/// The first argument of a command.
pub trait First: Copy {
    unsafe fn command_buffer<'a>(self) -> Option<&'a Handle<CommandBuffer>> {
        None
    }
}

impl First for vk::CommandBuffer {
    unsafe fn command_buffer<'a>(self) -> Option<&'a Handle<CommandBuffer>> {
        Argument::from_c(self)
    }
}

impl First for vk::Device {}
impl First for vk::Instance {}
impl First for vk::PhysicalDevice {}
impl First for vk::Queue {}
impl<T> First for *const T {}
impl<T> First for *mut T {}
