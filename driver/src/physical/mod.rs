//! What the one physical device advertises. It is the same on every host, so nothing here asks the inner
//! adapter, and a program can list devices without opening one.

pub mod enabled;
pub mod extensions;
pub mod features;
pub mod formats;
pub mod properties;
pub mod row;

pub struct PhysicalDevice {
    /// The version of Vulkan that the program asked its instance for.
    pub version: u32,
}
