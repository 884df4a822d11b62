//! A pointer is never a value of the IR. It is a [`Place`]: a variable, and the indices that lead from it.

use spirv::StorageClass;

use crate::shader::builder::Value;
use crate::shader::front::spirv::Id;
use crate::shader::front::spirv::problem::{Problem, Result};

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Place {
    pub root: Root,
    pub root_type: Id,
    pub class: StorageClass,
    pub path: Vec<Index>,
    /// The type of what the path leads to.
    pub ty: Id,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Root {
    Global(Id),
    /// A pointer to a variable of this function.
    Local(Value),
    /// The argument that points to a variable of a caller.
    Argument(usize),
    /// An `OpUndef` or a null pointer. What is read from it is zero, and what is written is lost.
    Undefined,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Index {
    Constant(u32),
    Result(Id),
    Argument(usize),
}

impl Index {
    pub fn constant(self) -> Option<u32> {
        if let Self::Constant(index) = self { Some(index) } else { None }
    }
}

impl Place {
    pub fn new(root: Root, class: StorageClass, ty: Id) -> Self {
        Self { root, root_type: ty, class, path: Vec::new(), ty }
    }

    /// Whether it lies in an array of words: see `buffers`.
    pub fn is_in_words(&self) -> bool {
        use StorageClass::{PushConstant, StorageBuffer, Uniform, Workgroup};
        matches!(self.class, Uniform | StorageBuffer | PushConstant | Workgroup)
    }

    /// The global variable that it is in.
    pub fn variable(&self) -> Result<Id> {
        match self.root {
            Root::Global(variable) => Ok(variable),
            _ => Err(Problem::unsupported(
                "a local variable in the place of a buffer, an image or an input",
                "run spirv-opt --legalize-hlsl on the module",
            )),
        }
    }
}
