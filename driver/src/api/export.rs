//! Wraps a Rust function as a C entry point that never unwinds.

use std::io::Write;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::ptr::NonNull;

use ash::vk;

use crate::error::{Error, Result};

/// `Option<Address>` is `PFN_vkVoidFunction`.
pub type Address = NonNull<()>;
/// Finds a command by its name.
pub type Table = fn(&str) -> Option<Address>;

/// What an entry point's function may return. Where the C command returns nothing, the caller ignores the code.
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

fn guard(name: &str, call: impl FnOnce() -> Result<vk::Result>) -> vk::Result {
    let result = catch_unwind(AssertUnwindSafe(call));
    let result = result.unwrap_or_else(|_| Err(Error::new(vk::Result::ERROR_UNKNOWN, "the driver panicked")));
    result.unwrap_or_else(|error| {
        let line = Vec::from_iter(error.message.split_whitespace()).join(" ");
        // The code still tells of the failure if standard error is closed.
        _ = writeln!(std::io::stderr(), "zraster: {name}: {line}");
        error.code
    })
}

/// One row of a table, as a type, so that each row gets a wrapper of its own.
pub trait Command {
    const NAME: &str;
    const FUNCTION: *const ();
}

/// A function pointer, whose type gives the wrapper its signature.
pub trait Signature {
    /// The wrapper of `C`, whose function must have this type.
    fn wrapper<C: Command>(self) -> *mut ();
}

macro_rules! signatures {
    () => {};
    ($($argument:ident: $type:ident),+) => {
        impl<R: Outcome, $($type),+> Signature for unsafe fn($($type),+) -> R {
            fn wrapper<C: Command>(self) -> *mut () {
                unsafe extern "system" fn wrapper<C: Command, R: Outcome, $($type),+>(
                    $($argument: $type),+
                ) -> vk::Result {
                    // `commands!` takes the address and the type from the same function.
                    let function = std::mem::transmute::<*const (), unsafe fn($($type),+) -> R>(C::FUNCTION);
                    guard(C::NAME, || function($($argument),+).code())
                }
                wrapper::<C, R, $($type),+> as *mut ()
            }
        }
        signatures!(@rest $($argument: $type),+);
    };
    (@rest $first:ident: $first_type:ident $(, $argument:ident: $type:ident)*) => {
        signatures!($($argument: $type),*);
    };
}

signatures!(a: A0, b: A1, c: A2, d: A3, e: A4, f: A5, g: A6, h: A7);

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

/// Defines a file's [`Table`], `find`. A row has Vulkan's name, the number of arguments that the function
/// takes, and the function. A function may leave out Vulkan's last arguments, because in every 64-bit calling
/// convention it is the caller that cleans up the stack.
macro_rules! commands {
    ($($name:ident / $count:tt => $function:expr,)+) => {
        pub fn find(name: &str) -> Option<$crate::api::export::Address> {
            use $crate::api::export::{Address, Command, Signature, pointer};
            match name {
                $(stringify!($name) => {
                    struct Row;
                    impl Command for Row {
                        const NAME: &str = stringify!($name);
                        const FUNCTION: *const () = $function as *const ();
                    }
                    let function: pointer!($count) = $function;
                    Address::new(function.wrapper::<Row>())
                })+
                _ => None,
            }
        }
    };
}
pub(super) use commands;

/// For a command that has nothing to do here.
pub fn nothing(_: usize) {}

/// For a command of a feature that is not advertised.
pub fn unsupported(_: usize) -> Result {
    Err(Error::unsupported("this command"))
}
