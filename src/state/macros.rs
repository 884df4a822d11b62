//! What the table of states and each of Vulkan's enumerations expand to.

/// Declares enums whose discriminants are Vulkan's. A scene file names a variant in snake_case.
macro_rules! enums {
    ($($(#[$meta:meta])* pub enum $name:ident { $($(#[$own:meta])* $variant:ident = $number:literal,)+ })+) => {$(
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[cfg_attr(feature = "scene", derive(serde::Deserialize, schemars::JsonSchema))]
        #[cfg_attr(feature = "scene", serde(rename_all = "snake_case"))]
        #[allow(missing_docs, reason = "the names are Vulkan's")]
        $(#[$meta])*
        pub enum $name {
            $($(#[$own])* $variant = $number,)+
        }

        impl $name {
            /// The value that has this number in Vulkan, if zraster has it. `as i32` goes the other way.
            pub fn from_raw(number: i32) -> Option<Self> {
                [$(Self::$variant),+].into_iter().find(|value| *value as i32 == number)
            }
        }
    )+};
}

/// A type or a value: once, or in an array with an element for each `Part`.
macro_rules! each {
    ([$($one:tt)+]) => { $($one)+ };
    ([$($one:tt)+] $part:ty) => { [$($one)+; <$part>::EACH.len()] };
}

/// The table in dynamic.rs describes the rows.
macro_rules! states {
    (|$values:ident, $strict:ident, $at:ident| $(
        $flag:ident $(= $($number:literal)|+)? $(, $mark:ident)* {
            $($command:ident $([$part:ident: $part_type:ty])?, $field:ident: $type:ty = $default:expr;)+
            $($vuid:literal if $needed:expr;)+
        }
    )+) => {
        #[allow(non_camel_case_types, clippy::upper_case_acronyms, reason = "each is named as its flag")]
        enum Bit { $($flag),+ }

        bitflags::bitflags! {
            /// `VkDynamicState`: the states that a pipeline leaves to the command buffer.
            #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
            pub struct DynamicState: u64 {
                $(#[doc = "Set by the command of this name."] const $flag = 1 << Bit::$flag as u32;)+
            }
        }

        #[allow(unused_variables, reason = "few rules read all three")]
        pub(crate) const ROWS: &[Row] = &[$(Row {
            state: DynamicState::$flag,
            numbers: &[$($($number),+)?],
            marks: Marks::empty()$(.union(Marks::$mark))*,
            rules: &[$(($vuid, |$values, $strict, $at| $needed)),+],
        }),+];

        /// One call of a setter.
        #[derive(Clone, Debug, PartialEq)]
        pub(crate) enum StateCommand {
            $($($command($($part_type,)? $type),)+)+
        }

        /// The value of every state. No viewports or no scissors stands for the whole target,
        /// and no `depth_clip_enable` for the inverse of clamp. Faces are `[front, back]`.
        #[derive(Clone, Debug, PartialEq)]
        pub(crate) struct GraphicsState {
            $($(pub $field: each!([$type] $($part_type)?),)+)+
        }

        impl Default for GraphicsState {
            fn default() -> Self {
                Self { $($($field: each!([$default] $($part_type)?),)+)+ }
            }
        }

        impl GraphicsState {
            /// Takes the values of `states` from `other`.
            pub fn copy_from(&mut self, other: &Self, states: DynamicState) {
                $(if states.contains(DynamicState::$flag) { $(self.$field.clone_from(&other.$field);)+ })+
            }

            /// The commands that set every state to its value here.
            pub fn commands(&self) -> Vec<StateCommand> {
                let mut commands = Vec::new();
                $($($(for &$part in <$part_type>::EACH)? {
                    let value = &self.$field$([*$part.indices().start()])?;
                    commands.push(StateCommand::$command($($part,)? value.clone()));
                })+)+
                commands
            }
        }

        impl StateCommand {
            pub fn state(&self) -> DynamicState {
                match self {
                    $($(Self::$command(..))|+ => DynamicState::$flag,)+
                }
            }

            /// The faces or attachments that this sets; all of them for a state without parts.
            pub fn parts(&self) -> RangeInclusive<usize> {
                let mut parts = 0..=COLOR_ATTACHMENTS - 1;
                $($($(if let Self::$command($part, _) = self { parts = $part.indices(); })?)+)+
                parts
            }

            /// The command must have passed [`Self::validate`].
            pub fn apply(&self, state: &mut GraphicsState) {
                match self {
                    $($(Self::$command($($part,)? value) => {
                        let slots = std::slice::from_mut(&mut state.$field);
                        $(let slots = &mut slots[0][$part.indices()];)?
                        slots.fill(value.clone());
                    })+)+
                }
            }
        }
    };
}

pub(crate) use enums;
pub(super) use {each, states};
