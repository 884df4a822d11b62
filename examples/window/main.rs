//! zraster inside a wgpu application: it runs on the application's device, records into its encoder,
//! and hands the frame to its surface, with no readback. Keys 1 to 5 switch the five depth controls.

#[path = "../common/mod.rs"]
mod common;
mod frame;

use std::sync::Arc;

use frame::{CONTROLS, Controls, Renderer};
use winit::application::ApplicationHandler;
use winit::event::{KeyEvent, WindowEvent};
use winit::event_loop::{ActiveEventLoop, EventLoop};
use winit::window::{Window, WindowId};
use zraster::{Device, Format, wgpu};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

fn main() -> Result<()> {
    let mut app = App { view: None, controls: [false, true, false, false, false], result: Ok(()) };
    EventLoop::new()?.run_app(&mut app)?;
    app.result
}

struct App {
    view: Option<View>,
    controls: Controls,
    result: Result<()>,
}

struct View {
    window: Arc<Window>,
    surface: wgpu::Surface<'static>,
    config: wgpu::SurfaceConfiguration,
    renderer: Renderer,
}

impl View {
    fn open(event_loop: &ActiveEventLoop) -> Result<Self> {
        let window = Arc::new(event_loop.create_window(Window::default_attributes())?);
        let display = Box::new(event_loop.owned_display_handle());
        let instance =
            wgpu::Instance::new(wgpu::InstanceDescriptor::new_with_display_handle_from_env(display));
        let surface = instance.create_surface(window.clone())?;
        let adapter = pollster::block_on(wgpu::util::initialize_adapter_from_env_or_default(
            &instance,
            Some(&surface),
        ))?;
        let (device, queue) = pollster::block_on(adapter.request_device(&Default::default()))?;

        let mut config =
            surface.get_default_config(&adapter, 1, 1).ok_or("the adapter cannot present here")?;
        if !surface.get_capabilities(&adapter).usages.contains(wgpu::TextureUsages::COPY_DST) {
            return Err("this surface cannot be copied to; copy to a texture, and draw that".into());
        }
        config.usage |= wgpu::TextureUsages::COPY_DST;
        let is_bgra = config.format.remove_srgb_suffix() == wgpu::TextureFormat::Bgra8Unorm;
        let format = if is_bgra { Format::B8G8R8A8Srgb } else { Format::R8G8B8A8Srgb };
        let renderer = Renderer::new(Device::from_wgpu(&device, &queue)?, format, [1, 1])?;
        surface.configure(&device, &config);
        Ok(Self { window, surface, config, renderer })
    }

    fn draw(&mut self, controls: Controls) -> Result<()> {
        let (device, size) = (self.renderer.device.clone(), self.window.inner_size());
        let extent = [size.width.max(1), size.height.max(1)];
        if extent != self.renderer.color.extent() {
            [self.config.width, self.config.height] = extent;
            self.surface.configure(device.wgpu_device(), &self.config);
            self.renderer = Renderer::new(device.clone(), self.renderer.color.format(), extent)?;
        }
        let target = match self.surface.get_current_texture() {
            wgpu::CurrentSurfaceTexture::Success(target)
            | wgpu::CurrentSurfaceTexture::Suboptimal(target) => target,
            // The window is hidden, or is about to ask for another frame at a new size.
            _ => return Ok(()),
        };

        let mut encoder = device.wgpu_device().create_command_encoder(&Default::default());
        device.encode(&self.renderer.record(controls)?, &mut encoder)?;
        self.renderer.color.copy_to_texture(&mut encoder, &target.texture)?;
        device.wgpu_queue().submit([encoder.finish()]);
        device.wgpu_queue().present(target);

        let label = |index: usize| {
            format!("{}: {} {}", index + 1, CONTROLS[index], if controls[index] { "on" } else { "off" })
        };
        self.window.set_title(&(0..CONTROLS.len()).map(label).collect::<Vec<_>>().join("   "));
        Ok(())
    }
}

impl App {
    fn stop_on_error(&mut self, event_loop: &ActiveEventLoop, result: Result<()>) {
        if result.is_err() {
            self.result = result;
            event_loop.exit();
        }
    }
}

impl ApplicationHandler for App {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        let opened = View::open(event_loop).map(|view| self.view = Some(view));
        self.stop_on_error(event_loop, opened);
    }

    fn window_event(&mut self, event_loop: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        let Some(view) = &mut self.view else { return };
        match event {
            WindowEvent::CloseRequested => event_loop.exit(),
            WindowEvent::KeyboardInput { event: KeyEvent { text: Some(text), state, .. }, .. }
                if state.is_pressed() =>
            {
                let index = text.parse::<usize>().ok().and_then(|number| number.checked_sub(1));
                if let Some(control) = index.and_then(|index| self.controls.get_mut(index)) {
                    *control = !*control;
                    view.window.request_redraw();
                }
            }
            WindowEvent::RedrawRequested => {
                let drawn = view.draw(self.controls);
                self.stop_on_error(event_loop, drawn);
            }
            _ => {}
        }
    }
}
