//! Calls that pass a pointer to a member, an element or a column, as in `twice(&ray.length)`.
//!
//! naga accepts them, but its SPIR-V back end can pass only whole variables. So the callee is copied for each
//! way in which it is called. The copy takes the whole variable and the indices that vary, and finds the part
//! itself. It names a private variable directly, and takes any other only once, because the back ends for GLSL
//! and HLSL pass a pointer by copying in and out.

use std::collections::HashMap;

use naga::valid::{FunctionInfo, ModuleInfo};
use naga::{
    AddressSpace, Arena, Expression, Function, FunctionArgument, GlobalVariable, Handle, Module, Span,
    Statement, Type, TypeInner,
};

use crate::shader::builder::Value;
use crate::shader::substitute::substitute;
use crate::shader::walk;

/// One step on the way from a copy's arguments to a parameter of the original.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Step {
    Global(Handle<GlobalVariable>),
    Argument(u32),
    Part(u32),
    /// The element whose index is in this argument.
    Element(u32),
}

/// A function, and how it is called.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Instance {
    function: Handle<Function>,
    parameters: Vec<Vec<Step>>,
    argument_types: Vec<Handle<Type>>,
}

struct Copier<'a> {
    old: &'a Module,
    analysis: &'a ModuleInfo,
    new: Module,
    instances: HashMap<Instance, Handle<Function>>,
}

/// For each expression of a copy, the original's.
type Originals = HashMap<Value, Value>;

/// A call that is being rewritten.
struct Call<'a> {
    caller: &'a Function,
    analysis: &'a FunctionInfo,
    originals: &'a Originals,
    arguments: Vec<(Value, Handle<Type>)>,
}

impl Call<'_> {
    /// Adds an argument, and gives its index.
    fn pass(&mut self, value: Value, ty: Handle<Type>) -> u32 {
        self.arguments.push((value, ty));
        self.arguments.len() as u32 - 1
    }
}

/// The same module, with only whole variables passed. It is `None` if that is so already.
///
/// The module must have one entry point, and have passed [`support::check`](crate::shader::support::check).
pub(in crate::shader) fn with_whole_pointers(module: &Module, analysis: &ModuleInfo) -> Option<Module> {
    let passes_part = |function: &Function| {
        let is_part = |&value: &Value| {
            matches!(function.expressions[value], Expression::Access { .. } | Expression::AccessIndex { .. })
                && is_pointer(module, function, value)
        };
        walk::statements(function).iter().any(
            |visit| matches!(visit.statement, Statement::Call { arguments, .. } if arguments.iter().any(is_part)),
        )
    };
    if !walk::functions(module).any(passes_part) {
        return None;
    }
    let new = Module { functions: Arena::new(), ..module.clone() };
    let mut copier = Copier { old: module, analysis, new, instances: HashMap::new() };
    let mut entry_point = module.entry_points[0].function.clone();
    let unmoved = entry_point.expressions.iter().map(|(value, _)| (value, value)).collect();
    copier.redirect_calls(&mut entry_point, analysis.get_entry_point(0), &unmoved);
    copier.new.entry_points[0].function = entry_point;
    Some(copier.new)
}

fn is_pointer(module: &Module, function: &Function, value: Value) -> bool {
    match *walk::root(&function.expressions, value) {
        Expression::LocalVariable(_) => true,
        Expression::GlobalVariable(global) => module.global_variables[global].space != AddressSpace::Handle,
        Expression::FunctionArgument(index) => {
            module.types[function.arguments[index as usize].ty].inner.pointer_space().is_some()
        }
        _ => false,
    }
}

impl Copier<'_> {
    fn ty(&mut self, inner: TypeInner) -> Handle<Type> {
        self.new.types.insert(Type { name: None, inner }, Span::UNDEFINED)
    }

    /// Makes each call in `caller` lead to a copy. `analysis` has the types of `originals`.
    fn redirect_calls(&mut self, caller: &mut Function, analysis: &FunctionInfo, originals: &Originals) {
        let mut statements = Function { body: std::mem::take(&mut caller.body), ..Function::default() };
        walk::change_statements(&mut statements, |statement| {
            let Statement::Call { function, arguments, result } = statement else { return };
            let mut call = Call { caller, analysis, originals, arguments: Vec::new() };
            let declared = self.old.functions[*function].arguments.iter();
            let parameters = declared.zip(&*arguments).map(|(declared, &value)| {
                if is_pointer(&self.new, call.caller, value) {
                    self.steps(&mut call, value)
                } else {
                    vec![Step::Argument(call.pass(value, declared.ty))]
                }
            });
            let parameters = parameters.collect();
            let argument_types;
            (*arguments, argument_types) = call.arguments.into_iter().unzip();
            *function = self.instantiate(Instance { function: *function, parameters, argument_types });
            if let Some(result) = *result {
                caller.expressions[result] = Expression::CallResult(*function);
            }
        });
        caller.body = statements.body;
    }

    /// How the callee finds what `pointer` points to. What it needs for that is added to `call`.
    fn steps(&mut self, call: &mut Call, pointer: Value) -> Vec<Step> {
        let caller = call.caller;
        let (base, step) = match caller.expressions[pointer] {
            Expression::AccessIndex { base, index } => (base, Step::Part(index)),
            Expression::Access { base, index } => {
                let ty = self.type_of(call, index);
                (base, Step::Element(call.pass(index, ty)))
            }
            Expression::GlobalVariable(global) => return vec![Step::Global(global)],
            ref variable => {
                let passed =
                    call.arguments.iter().position(|&(other, _)| caller.expressions[other] == *variable);
                let ty = self.type_of(call, pointer);
                return vec![Step::Argument(
                    passed.map_or_else(|| call.pass(pointer, ty), |index| index as u32),
                )];
            }
        };
        let mut steps = self.steps(call, base);
        steps.push(step);
        steps
    }

    fn type_of(&mut self, call: &Call, value: Value) -> Handle<Type> {
        match call.caller.expressions[value] {
            Expression::FunctionArgument(index) => call.caller.arguments[index as usize].ty,
            _ => self.ty(call.analysis[call.originals[&value]].ty.inner_with(&self.old.types).clone()),
        }
    }

    fn instantiate(&mut self, instance: Instance) -> Handle<Function> {
        if let Some(&known) = self.instances.get(&instance) {
            return known;
        }
        let mut prologue = Arena::new();
        let mut add = |expression| prologue.append(expression, Span::UNDEFINED);
        let mut follow = |base: Option<Value>, step: Step| {
            let expression = match (base, step) {
                (_, Step::Global(global)) => Expression::GlobalVariable(global),
                (_, Step::Argument(index)) => Expression::FunctionArgument(index),
                (base, Step::Part(index)) => Expression::AccessIndex { base: base?, index },
                (base, Step::Element(index)) => {
                    Expression::Access { base: base?, index: add(Expression::FunctionArgument(index)) }
                }
            };
            Some(add(expression))
        };
        let parameters =
            instance.parameters.iter().map(|steps| steps.iter().copied().fold(None, &mut follow));
        let parameters = Vec::from_iter(parameters);

        let original = &self.old.functions[instance.function];
        let argument = |&ty| FunctionArgument { name: None, ty, binding: None };
        let mut copy = Function {
            arguments: instance.argument_types.iter().map(argument).collect(),
            ..original.clone()
        };
        let parameter = |expression: &Expression| match *expression {
            Expression::FunctionArgument(index) => parameters[index as usize],
            _ => None,
        };
        let moved =
            substitute(&mut copy, prologue, parameter).expect("a supported shader has no other statements");
        let originals = moved.into_iter().zip(original.expressions.iter().map(|(value, _)| value)).collect();
        self.redirect_calls(&mut copy, &self.analysis[instance.function], &originals);
        let handle = self.new.functions.append(copy, self.old.functions.get_span(instance.function));
        self.instances.insert(instance, handle);
        handle
    }
}
