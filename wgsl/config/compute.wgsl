// What the kernel of a dispatch is specialized for.
//
// The host gives each `override` its value when it composes a kernel, and so makes it a constant.

// The invocations of a workgroup along each axis.
override LOCAL_SIZE: vec3<u32>;

// Where each built-in input begins in `shader_in`.
override IN_LOCAL_INVOCATION_INDEX: u32;
override IN_LOCAL_INVOCATION_ID: u32;
override IN_GLOBAL_INVOCATION_ID: u32;
override IN_WORKGROUP_ID: u32;
override IN_NUM_WORKGROUPS: u32;
