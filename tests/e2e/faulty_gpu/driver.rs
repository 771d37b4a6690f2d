//! A Vulkan driver that passes every call on to lavapipe, but claims to be a graphics card and can be made to fail.
//! The tests beside it compile this file by itself, as a shared library. It reads these variables:
//!
//! - `LAVAPIPE`: the library to pass calls on to.
//! - `CARD_MIB`: the memory that the card says it has.
//! - `FREE_MIB`: how much of it can be allocated.
//! - `LOST_AFTER`: the device is lost after this many submissions.

use std::collections::BTreeMap;
use std::ffi::{CStr, CString, c_char, c_void};
use std::sync::atomic::{AtomicU64, Ordering::SeqCst};
use std::sync::{LazyLock, Mutex};

/// Every argument that is only passed on: a handle, a pointer or an integer.
type Word = usize;

const ERROR_OUT_OF_DEVICE_MEMORY: i32 = -2;
const ERROR_DEVICE_LOST: i32 = -4;
const DISCRETE_GPU: u32 = 2;

// Offsets in bytes within Vulkan's structures, on a 64-bit machine.
const AFTER_TYPE_AND_NEXT: usize = 16;
const DEVICE_TYPE: usize = 16;
const FIRST_HEAP_SIZE: usize = 264;

unsafe extern "C" {
    fn dlopen(path: *const c_char, flags: i32) -> *mut c_void;
    fn dlsym(library: *mut c_void, name: *const c_char) -> Word;
}

static LAVAPIPE: LazyLock<Word> = LazyLock::new(|| {
    let path = CString::new(std::env::var("LAVAPIPE").unwrap()).unwrap();
    unsafe { dlopen(path.as_ptr(), 1) as Word }
});
/// lavapipe's own functions, by name.
static REAL: Mutex<BTreeMap<String, Word>> = Mutex::new(BTreeMap::new());
/// The size of each allocation, by its handle.
static ALLOCATED: Mutex<BTreeMap<Word, u64>> = Mutex::new(BTreeMap::new());
static SUBMISSIONS: AtomicU64 = AtomicU64::new(0);

fn setting(name: &str) -> u64 {
    std::env::var(name).unwrap().parse().unwrap()
}

fn is_lost() -> bool {
    SUBMISSIONS.load(SeqCst) >= setting("LOST_AFTER")
}

/// Calls a function that takes up to four words. The C calling convention lets it ignore the rest.
unsafe fn call(function: Word, [a, b, c, d]: [Word; 4]) -> Word {
    unsafe { std::mem::transmute::<Word, extern "C" fn(Word, Word, Word, Word) -> Word>(function)(a, b, c, d) }
}

unsafe fn real(name: &str, arguments: [Word; 4]) -> Word {
    let function = REAL.lock().unwrap()[name];
    unsafe { call(function, arguments) }
}

unsafe fn exported(name: &CStr, arguments: [Word; 4]) -> Word {
    unsafe { call(dlsym(*LAVAPIPE as *mut c_void, name.as_ptr()), arguments) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn vk_icdNegotiateLoaderICDInterfaceVersion(version: Word) -> i32 {
    unsafe { exported(c"vk_icdNegotiateLoaderICDInterfaceVersion", [version, 0, 0, 0]) as i32 }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn vk_icdGetPhysicalDeviceProcAddr(instance: Word, name: Word) -> Word {
    unsafe { replaced(name, exported(c"vk_icdGetPhysicalDeviceProcAddr", [instance, name, 0, 0])) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn vk_icdGetInstanceProcAddr(instance: Word, name: Word) -> Word {
    unsafe { replaced(name, exported(c"vk_icdGetInstanceProcAddr", [instance, name, 0, 0])) }
}

unsafe extern "C" fn get_device_proc_addr(device: Word, name: Word) -> Word {
    unsafe { replaced(name, real("vkGetDeviceProcAddr", [device, name, 0, 0])) }
}

/// Notes lavapipe's `function`, and gives ours of the same name if there is one.
unsafe fn replaced(name: Word, function: Word) -> Word {
    if function == 0 {
        return 0;
    }
    let name = unsafe { CStr::from_ptr(name as *const c_char) }.to_str().unwrap().trim_end_matches("KHR");
    REAL.lock().unwrap().insert(name.to_owned(), function);
    let ours = match name {
        "vkGetDeviceProcAddr" => get_device_proc_addr as *const (),
        "vkGetPhysicalDeviceProperties" => get_properties as *const (),
        "vkGetPhysicalDeviceMemoryProperties" => get_memory_properties as *const (),
        "vkAllocateMemory" => allocate_memory as *const (),
        "vkFreeMemory" => free_memory as *const (),
        "vkQueueSubmit" => queue_submit as *const (),
        "vkWaitSemaphores" => wait_semaphores as *const (),
        "vkGetSemaphoreCounterValue" => get_semaphore_value as *const (),
        "vkGetFenceStatus" => get_fence_status as *const (),
        _ => return function,
    };
    ours as Word
}

unsafe extern "C" fn get_properties(adapter: Word, properties: Word) {
    unsafe {
        real("vkGetPhysicalDeviceProperties", [adapter, properties, 0, 0]);
        *((properties + DEVICE_TYPE) as *mut u32) = DISCRETE_GPU;
    }
}

unsafe extern "C" fn get_memory_properties(adapter: Word, properties: Word) {
    unsafe {
        real("vkGetPhysicalDeviceMemoryProperties", [adapter, properties, 0, 0]);
        *((properties + FIRST_HEAP_SIZE) as *mut u64) = setting("CARD_MIB") << 20;
    }
}

unsafe extern "C" fn allocate_memory(device: Word, request: Word, allocator: Word, memory: Word) -> i32 {
    let bytes = unsafe { *((request + AFTER_TYPE_AND_NEXT) as *const u64) };
    let mut allocated = ALLOCATED.lock().unwrap();
    if allocated.values().sum::<u64>() + bytes > setting("FREE_MIB") << 20 {
        return ERROR_OUT_OF_DEVICE_MEMORY;
    }
    let result = unsafe { real("vkAllocateMemory", [device, request, allocator, memory]) } as i32;
    if result == 0 {
        allocated.insert(unsafe { *(memory as *const Word) }, bytes);
    }
    result
}

unsafe extern "C" fn free_memory(device: Word, memory: Word, allocator: Word) {
    ALLOCATED.lock().unwrap().remove(&memory);
    unsafe { real("vkFreeMemory", [device, memory, allocator, 0]) };
}

unsafe extern "C" fn queue_submit(queue: Word, count: Word, submissions: Word, fence: Word) -> i32 {
    let result = unsafe { unless_lost("vkQueueSubmit", [queue, count, submissions, fence]) };
    // After the loss, the program frees what was in use. lavapipe has to be done with it by then.
    unsafe { real("vkQueueWaitIdle", [queue, 0, 0, 0]) };
    SUBMISSIONS.fetch_add(1, SeqCst);
    result
}

unsafe extern "C" fn wait_semaphores(device: Word, semaphores: Word, timeout: Word) -> i32 {
    unsafe { unless_lost("vkWaitSemaphores", [device, semaphores, timeout, 0]) }
}

unsafe extern "C" fn get_semaphore_value(device: Word, semaphore: Word, value: Word) -> i32 {
    unsafe { unless_lost("vkGetSemaphoreCounterValue", [device, semaphore, value, 0]) }
}

unsafe extern "C" fn get_fence_status(device: Word, fence: Word) -> i32 {
    unsafe { unless_lost("vkGetFenceStatus", [device, fence, 0, 0]) }
}

unsafe fn unless_lost(name: &str, arguments: [Word; 4]) -> i32 {
    if is_lost() { ERROR_DEVICE_LOST } else { unsafe { real(name, arguments) as i32 } }
}
