//! Swapchains, with no window and on an X server. The tests of windows need `Xvfb` and `vkcube`.
#![allow(unsafe_code, clippy::undocumented_unsafe_blocks, reason = "each block is a valid call of Vulkan's")]

use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Child, Command, Stdio};

use ash::{ext, khr, vk};
use x11rb::connection::Connection;
use x11rb::protocol::xproto::{ConfigureWindowAux, ConnectionExt, ImageFormat, WindowClass};
use x11rb::xcb_ffi::XCBConnection;
use zraster::image::RgbaImage;

use crate::gpu::Gpu;
use crate::launch::{empty_folder, in_child, on_zraster, output_of};

struct Server(Child, String);

impl Server {
    fn start() -> Self {
        let mut command = Command::new("Xvfb");
        command
            .args(["-displayfd", "1", "-nolisten", "tcp", "-screen", "0", "640x640x24"])
            .stdout(Stdio::piped());
        let mut child = command.spawn().expect("Xvfb is not installed; scripts/test installs it");
        let number = BufReader::new(child.stdout.take().unwrap()).lines().next();
        Self(child, format!(":{}", number.expect("Xvfb has not started").unwrap()))
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        unsafe { libc::kill(self.0.id() as i32, libc::SIGTERM) };
        self.0.wait().unwrap();
    }
}

/// A swapchain of two images of 3x2 pixels.
struct Chain<'a>(&'a Gpu, khr::swapchain::Device, vk::SwapchainKHR);

impl<'a> Chain<'a> {
    fn new(gpu: &'a Gpu, surface: vk::SurfaceKHR, format: vk::Format) -> Self {
        let commands = khr::swapchain::Device::new(&gpu.instance, &gpu.device);
        let info = vk::SwapchainCreateInfoKHR::default()
            .surface(surface)
            .min_image_count(2)
            .image_format(format)
            .image_extent(vk::Extent2D { width: 3, height: 2 })
            .image_array_layers(1)
            .image_usage(vk::ImageUsageFlags::TRANSFER_DST);
        let swapchain = unsafe { commands.create_swapchain(&info, None) }.unwrap();
        Self(gpu, commands, swapchain)
    }

    fn acquire(&self) -> Result<u32, vk::Result> {
        let semaphore = unsafe { self.0.device.create_semaphore(&Default::default(), None) }.unwrap();
        unsafe { self.1.acquire_next_image(self.2, 0, semaphore, vk::Fence::null()) }.map(|(index, _)| index)
    }

    /// Gives whether the swapchain is suboptimal.
    fn present(&self, color: [f32; 4]) -> Result<bool, vk::Result> {
        let (Self(gpu, commands, swapchain), index) = (self, self.acquire().unwrap());
        gpu.clear(unsafe { commands.get_swapchain_images(*swapchain) }.unwrap()[index as usize], color);
        unsafe {
            commands.queue_present(
                gpu.queue,
                &vk::PresentInfoKHR::default().swapchains(&[*swapchain]).image_indices(&[index]),
            )
        }
    }
}

fn frame(folder: impl AsRef<Path>, number: u32) -> RgbaImage {
    zraster::image::open(folder.as_ref().join(format!("frame-{number:05}.png"))).unwrap().into_rgba8()
}

#[test]
fn each_frame_of_a_headless_surface_is_written_as_it_would_be_shown() {
    in_child(
        |command| _ = command.env("ZRASTER_FRAMES", empty_folder("headless")),
        || {
            let gpu = Gpu::with(
                &[khr::surface::NAME, ext::headless_surface::NAME],
                &[khr::swapchain::NAME],
                Default::default(),
            );
            let headless = ext::headless_surface::Instance::new(&gpu.entry, &gpu.instance);
            // 0.2 is 51 as a linear code, and 124 in sRGB.
            for (first, format, code) in
                [(1, vk::Format::B8G8R8A8_SRGB, 124), (4, vk::Format::R8G8B8A8_UNORM, 51)]
            {
                let surface = unsafe { headless.create_headless_surface(&Default::default(), None) }.unwrap();
                let chain = Chain::new(&gpu, surface, format);
                for number in first..first + 3 {
                    assert_eq!(chain.present([0.2, (number % 2) as f32, 0.0, 0.5]), Ok(false));
                    let expected =
                        RgbaImage::from_pixel(3, 2, [code, 255 * (number % 2) as u8, 0, 255].into());
                    assert_eq!(frame("headless", number), expected);
                }
                assert_eq!([(); 3].map(|()| chain.acquire()), [Ok(1), Ok(0), Err(vk::Result::NOT_READY)]);
            }
        },
    );
}

#[test]
fn a_window_shows_the_frame_and_tells_when_it_changes_or_goes() {
    in_child(
        |_| {},
        || {
            let server = Server::start();
            let (x, _) = XCBConnection::connect(Some(&std::ffi::CString::new(&*server.1).unwrap())).unwrap();
            let (window, root) = (x.generate_id().unwrap(), x.setup().roots[0].root);
            x.create_window(
                0,
                window,
                root,
                0,
                0,
                3,
                2,
                0,
                WindowClass::INPUT_OUTPUT,
                0,
                &Default::default(),
            )
            .unwrap();
            x.map_window(window).unwrap();
            let gpu = Gpu::with(
                &[khr::surface::NAME, khr::xcb_surface::NAME],
                &[khr::swapchain::NAME],
                Default::default(),
            );
            let info =
                vk::XcbSurfaceCreateInfoKHR::default().connection(x.get_raw_xcb_connection()).window(window);
            let surface = unsafe {
                khr::xcb_surface::Instance::new(&gpu.entry, &gpu.instance).create_xcb_surface(&info, None)
            }
            .unwrap();
            let surfaces = khr::surface::Instance::new(&gpu.entry, &gpu.instance);
            let offered =
                unsafe { surfaces.get_physical_device_surface_capabilities(gpu.physical, surface) }.unwrap();
            assert_eq!(offered.current_extent, vk::Extent2D { width: 3, height: 2 });

            let chain = Chain::new(&gpu, surface, vk::Format::R8G8B8A8_UNORM);
            assert_eq!(chain.present([1.0, 0.2, 0.0, 1.0]), Ok(false));
            let shown = x
                .get_image(ImageFormat::Z_PIXMAP, window, 0, 0, 3, 2, u32::MAX)
                .unwrap()
                .reply()
                .unwrap()
                .data;
            assert_eq!(Vec::from_iter(shown.chunks(4).map(|bgra| &bgra[..3])), [[0, 51, 255]; 6]);
            x.configure_window(window, &ConfigureWindowAux::new().width(9)).unwrap();
            assert_eq!(chain.present([0.0; 4]), Ok(true));
            x.destroy_window(window).unwrap();
            assert_eq!(chain.present([0.0; 4]), Err(vk::Result::ERROR_SURFACE_LOST_KHR));
        },
    );
}

#[test]
fn vkcube_is_stopped_after_so_many_frames_and_draws_the_same_in_every_run() {
    let server = Server::start();
    let [first, second] = ["first-cube", "second-cube"].map(|name| {
        let (folder, mut command) = (empty_folder(name), on_zraster("vkcube"));
        // The count only ends the test if the stop fails.
        command.args(["--c", "20"]).env("DISPLAY", &server.1).env_remove("WAYLAND_DISPLAY");
        output_of(command.env("ZRASTER_FRAMES", &folder).env("ZRASTER_STOP_AFTER", "2"));
        assert_eq!(folder.read_dir().unwrap().count(), 2);
        [1, 2].map(|number| frame(&folder, number))
    });
    assert!(first == second && first[0] != first[1]);
}
