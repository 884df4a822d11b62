//! The loader and instance, and the validation layer's messages.

use std::ffi::{CStr, c_void};
use std::sync::{Arc, Mutex, PoisonError};

use ash::{ext, khr, vk};

use super::features::offers;
use crate::native::error::{Error, OrError, Result};

const VALIDATION_LAYER: &CStr = c"VK_LAYER_KHRONOS_validation";

type Messages = Mutex<Vec<String>>;

pub(crate) struct Instance {
    pub raw: ash::Instance,
    messenger: Option<vk::DebugUtilsMessengerEXT>,
    /// The messenger holds its address.
    messages: Arc<Messages>,
    entry: ash::Entry,
}

impl Instance {
    pub fn new(validate: bool) -> Result<Arc<Self>> {
        // SAFETY: the system's Vulkan loader is trusted, and stays loaded for as long as the instance.
        let entry = unsafe { ash::Entry::load() }.map_err(|error| Error::NoDriver(error.to_string()))?;
        let application = vk::ApplicationInfo::default().api_version(vk::API_VERSION_1_3);
        // SAFETY: a query, of a loader that has been loaded.
        let offered = unsafe { entry.enumerate_instance_extension_properties(None) }.or_error()?;
        let (flags, extensions) = extensions(&offered, validate);
        let extensions = Vec::from_iter(extensions.into_iter().map(CStr::as_ptr));
        let layers = Vec::from_iter(validate.then_some(VALIDATION_LAYER.as_ptr()));
        let info = vk::InstanceCreateInfo::default()
            .application_info(&application)
            .flags(flags)
            .enabled_layer_names(&layers)
            .enabled_extension_names(&extensions);
        // SAFETY: `info` borrows all that it points to.
        let raw = unsafe { entry.create_instance(&info, None) }.map_err(|code| match code {
            vk::Result::ERROR_LAYER_NOT_PRESENT => Error::NoValidationLayer,
            code => Error::NoDriver(format!("the loader answered {code:?}")),
        })?;
        let mut instance = Self { raw, messenger: None, messages: Arc::default(), entry };
        if validate {
            let info = vk::DebugUtilsMessengerCreateInfoEXT::default()
                .message_severity(vk::DebugUtilsMessageSeverityFlagsEXT::ERROR)
                .message_type(vk::DebugUtilsMessageTypeFlagsEXT::VALIDATION)
                .pfn_user_callback(Some(collect))
                .user_data(Arc::as_ptr(&instance.messages).cast_mut().cast());
            // SAFETY: the extension is enabled, and `messages` outlives the messenger.
            let messenger = unsafe { instance.debug_utils().create_debug_utils_messenger(&info, None) };
            instance.messenger = Some(messenger.or_error()?);
        }
        Ok(Arc::new(instance))
    }

    /// The version of Vulkan that the validation layer knows, if it is on.
    pub fn validated_version(&self) -> Option<u32> {
        // SAFETY: a query, of a loader that has been loaded.
        let layers =
            self.messenger.and_then(|_| unsafe { self.entry.enumerate_instance_layer_properties() }.ok())?;
        layers
            .iter()
            .find(|layer| layer.layer_name_as_c_str() == Ok(VALIDATION_LAYER))
            .map(|layer| layer.spec_version)
    }

    pub fn take_messages(&self) -> Vec<String> {
        std::mem::take(&mut self.messages.lock().unwrap_or_else(PoisonError::into_inner))
    }

    fn debug_utils(&self) -> ext::debug_utils::Instance {
        ext::debug_utils::Instance::new(&self.entry, &self.raw)
    }
}

/// The loader hides a driver that has only a subset of Vulkan, such as MoltenVK, unless it is asked for.
fn extensions(
    offered: &[vk::ExtensionProperties],
    validate: bool,
) -> (vk::InstanceCreateFlags, Vec<&'static CStr>) {
    let mut names = Vec::from_iter(validate.then_some(ext::debug_utils::NAME));
    if !offers(offered, khr::portability_enumeration::NAME) {
        return (vk::InstanceCreateFlags::empty(), names);
    }
    names.push(khr::portability_enumeration::NAME);
    (vk::InstanceCreateFlags::ENUMERATE_PORTABILITY_KHR, names)
}

impl Drop for Instance {
    fn drop(&mut self) {
        // SAFETY: every device holds its instance, so none is left.
        unsafe {
            if let Some(messenger) = self.messenger {
                self.debug_utils().destroy_debug_utils_messenger(messenger, None);
            }
            self.raw.destroy_instance(None);
        }
    }
}

unsafe extern "system" fn collect(
    _: vk::DebugUtilsMessageSeverityFlagsEXT,
    _: vk::DebugUtilsMessageTypeFlagsEXT,
    data: *const vk::DebugUtilsMessengerCallbackDataEXT<'_>,
    messages: *mut c_void,
) -> vk::Bool32 {
    // SAFETY: the layer passes valid data, and the pointer that `Instance::new` gave it.
    let (text, messages) = unsafe { ((*data).message_as_c_str(), &*messages.cast::<Messages>()) };
    let text = text.unwrap_or_default().to_string_lossy().into_owned();
    messages.lock().unwrap_or_else(PoisonError::into_inner).push(text);
    vk::FALSE
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn portability_drivers_are_asked_for_exactly_where_the_loader_offers_that() {
        let name = khr::portability_enumeration::NAME;
        let offered = [vk::ExtensionProperties::default().extension_name(name).unwrap()];
        assert_eq!(
            extensions(&offered, false),
            (vk::InstanceCreateFlags::ENUMERATE_PORTABILITY_KHR, vec![name])
        );
        assert_eq!(extensions(&[], false), (vk::InstanceCreateFlags::empty(), vec![]));
    }
}
