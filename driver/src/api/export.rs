//! Wraps a Rust function as a C entry point that has Vulkan's prototype and never unwinds.
//!
//! The wrapper's type is ash's `PFN_…` of the command. A row of a table compiles only if each parameter of its
//! function can be made from the argument at that place, as [`Argument`] allows.

use std::io::Write;
use std::marker::PhantomData;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::ptr::NonNull;

use ash::vk;

use super::arguments::{Argument, First};
use super::handle::Unused;
use crate::error::{Error, Result};
use crate::journal;

/// `Option<Address>` is `PFN_vkVoidFunction`.
pub type Address = NonNull<()>;
/// Finds a command by its name, [`without_suffix`].
pub type Table = fn(&str) -> Option<Address>;

pub mod prototypes {
    pub use ash::vk::*;

    pub use crate::clamp_control::PFN_vkCmdSetDepthClampRangeEXT;
}

/// A command keeps its function when another extension, or a version of Vulkan, absorbs it.
pub fn without_suffix(name: &str) -> &str {
    name.strip_suffix("KHR").or(name.strip_suffix("EXT")).unwrap_or(name)
}

/// What an entry point's function may return.
pub trait Outcome {
    fn code(self) -> Result<vk::Result>;
}

impl Outcome for () {
    fn code(self) -> Result<vk::Result> {
        Ok(vk::Result::SUCCESS)
    }
}

impl Outcome for vk::Result {
    fn code(self) -> Result<vk::Result> {
        Ok(self)
    }
}

impl<T: Outcome> Outcome for Result<T> {
    fn code(self) -> Result<vk::Result> {
        self?.code()
    }
}

/// What a prototype returns.
pub trait Returned {
    fn from_code(code: vk::Result) -> Self;
}

impl Returned for () {
    fn from_code(_: vk::Result) {}
}

impl Returned for vk::Result {
    fn from_code(code: vk::Result) -> Self {
        code
    }
}

/// A device address, which nothing here has.
impl Returned for u64 {
    fn from_code(_: vk::Result) -> Self {
        0
    }
}

/// Writes one line on standard error, unless the error is only a status.
pub fn report(command: &str, error: &Error) {
    if error.message.is_empty() {
        return;
    }
    let line = Vec::from_iter(error.message.split_whitespace()).join(" ");
    // The code still tells of the failure if standard error is closed.
    _ = writeln!(std::io::stderr(), "zraster: {command}: {line}");
    journal::note("refused", format_args!("{command}: {line}"));
}

/// A `vkCmd…` command returns nothing, so its error is kept for `vkEndCommandBuffer`.
unsafe fn guard(name: &str, first: impl First, call: impl FnOnce() -> Result<vk::Result>) -> vk::Result {
    let commands = first.command_buffer().filter(|_| name.starts_with("vkCmd"));
    let result = catch_unwind(AssertUnwindSafe(|| {
        commands.iter().try_for_each(|commands| commands.check_recording(name))?;
        call()
    }));
    let result = result.unwrap_or_else(|_| Err(Error::new(vk::Result::ERROR_UNKNOWN, "the driver panicked")));
    result.unwrap_or_else(|error| {
        report(name, &error);
        commands.inspect(|commands| commands.fail(name, &error));
        error.code
    })
}

/// One row of a table, as a type, so that each row gets a wrapper of its own.
pub trait Command {
    const NAME: &str;
    const FUNCTION: *const ();
}

/// A function pointer that can be called with the first arguments of a list such as `(a, (b, ()))`.
pub trait Accepts<List>: Copy {
    unsafe fn call(self, arguments: List) -> Result<vk::Result>;
}

/// A `PFN_…` type. Those are generic over lifetimes, which keeps a trait from matching them by their number of
/// arguments. The receiver of a method may give up that generality, so each number has an `impl` of its own.
pub struct Prototype<P>(pub PhantomData<P>);

macro_rules! list {
    ($rest:tt;) => { $rest };
    ($rest:tt; $first:tt $($other:tt)*) => { ($first, list!($rest; $($other)*)) };
}

macro_rules! signatures {
    () => {};
    ($a:ident: $A:ident $P:ident $(, $b:ident: $B:ident $Q:ident)*) => {
        impl<$A, $P: Argument<$A>, $($B, $Q: Argument<$B>,)* Rest, R: Outcome> Accepts<list!(Rest; $A $($B)*)>
            for unsafe fn($P, $($Q),*) -> R
        {
            unsafe fn call(self, list!(_; $a $($b)*): list!(Rest; $A $($B)*)) -> Result<vk::Result> {
                self($P::from_c($a), $($Q::from_c($b)),*).code()
            }
        }

        impl<$A: First, $($B,)* R: Returned> Prototype<unsafe extern "system" fn($A, $($B),*) -> R> {
            /// The wrapper of `C`, whose function must be the one given.
            #[allow(dead_code, reason = "no command has nine arguments")]
            pub fn wrapper<C: Command, F: Accepts<list!((); $A $($B)*)>>(self, _: F) -> *mut () {
                unsafe extern "system" fn wrapper<C, F, $A: First, $($B,)* R: Returned>($a: $A, $($b: $B),*) -> R
                where
                    C: Command,
                    F: Accepts<list!((); $A $($B)*)>,
                {
                    // `commands!` takes the address and the type from the same function.
                    let function = std::mem::transmute_copy::<*const (), F>(&C::FUNCTION);
                    R::from_code(guard(C::NAME, $a, || function.call(list!((); $a $($b)*))))
                }
                wrapper::<C, F, $A, $($B,)* R> as *mut ()
            }
        }
        signatures!($($b: $B $Q),*);
    };
}

#[rustfmt::skip]
signatures!(
    a: A0 P0, b: A1 P1, c: A2 P2, d: A3 P3, e: A4 P4, f: A5 P5, g: A6 P6, h: A7 P7, i: A8 P8, j: A9 P9, k: A10 P10
);

/// The type of a function with so many arguments.
#[rustfmt::skip]
macro_rules! pointer {
    (1) => { unsafe fn(_) -> _ };
    (2) => { unsafe fn(_, _) -> _ };
    (3) => { unsafe fn(_, _, _) -> _ };
    (4) => { unsafe fn(_, _, _, _) -> _ };
    (5) => { unsafe fn(_, _, _, _, _) -> _ };
    (6) => { unsafe fn(_, _, _, _, _, _) -> _ };
    (7) => { unsafe fn(_, _, _, _, _, _, _) -> _ };
    (8) => { unsafe fn(_, _, _, _, _, _, _, _) -> _ };
}
pub(super) use pointer;

/// Defines a file's [`Table`], `find`. A row has the name of a prototype, the number of parameters that the
/// function has, and the function. It may leave out the last arguments, which the wrapper then drops.
macro_rules! commands {
    ($($name:ident / $count:tt => $function:expr,)+) => {
        pub fn find(name: &str) -> Option<$crate::api::export::Address> {
            use $crate::api::export::{
                Address, Command, Prototype, pointer, prototypes, without_suffix,
            };
            $({
                struct Row;
                impl Command for Row {
                    const NAME: &str = stringify!($name).split_at("PFN_".len()).1;
                    const FUNCTION: *const () = $function as *const ();
                }
                if name == without_suffix(Row::NAME) {
                    let function: pointer!($count) = $function;
                    let prototype = Prototype::<prototypes::$name>(std::marker::PhantomData);
                    return Address::new(prototype.wrapper::<Row, _>(function));
                }
            })+
            None
        }
    };
}
pub(super) use commands;

/// For a command that has nothing to do here.
pub fn nothing(_: Unused) {}

/// For a command of a feature that is not advertised.
pub fn unsupported(_: Unused) -> Result {
    Err(Error::unsupported("this command"))
}
