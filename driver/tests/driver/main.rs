//! The driver, used through the system's Vulkan loader. A loader reads its environment once, so each test runs
//! a process of its own.
#![cfg(target_os = "linux")]

mod c_programs;
mod entry_points;
mod golden_scenes;
mod gpu;
mod journal;
mod launch;
mod objects;
mod presentation;
mod shader_objects;
mod state;
mod wgpu_program;
