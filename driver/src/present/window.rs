//! A window of an X server. libxcb is loaded only when a program has one.
#![allow(unsafe_code, reason = "the connection is the program's")]

use std::ffi::c_void;
use std::fmt::Display;

use ash::vk;
use x11rb::image::{BitsPerPixel, Image, ImageOrder, ScanlinePad};
use x11rb::protocol::xproto::{ConnectionExt, CreateGCAux, GcontextWrapper, GetGeometryReply};
use x11rb::xcb_ffi::XCBConnection;
use zraster::image::RgbaImage;

use crate::error::{Error, Result};

pub struct Window {
    connection: XCBConnection,
    id: u32,
}

fn lost(cause: impl Display) -> Error {
    Error::new(vk::Result::ERROR_SURFACE_LOST_KHR, format_args!("the window cannot be used: {cause}"))
}

impl Window {
    /// # Safety
    /// `connection` is an `xcb_connection_t` that outlives the window.
    pub unsafe fn of_xcb(connection: *mut c_void, id: u32) -> Result<Self> {
        // SAFETY: the caller vouches for it, and it stays the program's to close.
        let connection = unsafe { XCBConnection::from_raw_xcb_connection(connection, false) };
        Ok(Self { connection: connection.map_err(lost)?, id })
    }

    /// # Safety
    /// `display` is an Xlib `Display` that outlives the window.
    pub unsafe fn of_xlib(display: *mut c_void, id: u32) -> Result<Self> {
        type GetConnection = unsafe extern "C" fn(*mut c_void) -> *mut c_void;
        // SAFETY: that is the function's prototype, and the connection belongs to the display, not to this library.
        unsafe {
            let library = libloading::Library::new("libX11-xcb.so.1").map_err(lost)?;
            Self::of_xcb(library.get::<GetConnection>(b"XGetXCBConnection").map_err(lost)?(display), id)
        }
    }

    fn geometry(&self) -> Result<GetGeometryReply> {
        self.connection.get_geometry(self.id).map_err(lost)?.reply().map_err(lost)
    }

    pub fn extent(&self) -> Result<vk::Extent2D> {
        self.geometry()
            .map(|geometry| vk::Extent2D { width: geometry.width.into(), height: geometry.height.into() })
    }

    pub(super) fn show(&self, picture: &RgbaImage) -> Result {
        let GetGeometryReply { depth, width, height, .. } = self.geometry()?;
        if !matches!(depth, 24 | 32) {
            return Err(lost(format_args!("it has {depth} bits a pixel, and the driver needs 24 or 32")));
        }
        let bytes =
            Vec::from_iter(picture.pixels().flat_map(|pixel| [2, 1, 0, 3].map(|channel| pixel[channel])));
        let [across, down] = [picture.width() as u16, picture.height() as u16];
        let image = Image::new(
            across,
            down,
            ScanlinePad::Pad32,
            depth,
            BitsPerPixel::B32,
            ImageOrder::LsbFirst,
            bytes.into(),
        );
        let context = CreateGCAux::new().graphics_exposures(0);
        let context = GcontextWrapper::create_gc(&self.connection, self.id, &context).map_err(lost)?;
        let requests =
            image.map_err(lost)?.put(&self.connection, self.id, context.gcontext(), 0, 0).map_err(lost)?;
        // An error that is not checked would arrive among the program's events.
        requests.into_iter().try_for_each(|request| request.check()).map_err(lost)?;
        if [across, down] == [width, height] {
            Ok(())
        } else {
            Err(Error::status(vk::Result::SUBOPTIMAL_KHR))
        }
    }
}
