//! Users' names. A look-up can wait for the network, so it is for threads.

use std::ffi::CStr;

pub fn name_of(uid: u32) -> Option<String> {
    let (mut strings, mut found) = (vec![0; 64 << 10], std::ptr::null_mut());
    // SAFETY: all zeroes are a valid `passwd`, each pointer is to a live value, and the call is told
    // the buffer's length. Where it finds the user, the name is a string in that buffer.
    unsafe {
        let mut entry: libc::passwd = std::mem::zeroed();
        libc::getpwuid_r(uid, &mut entry, strings.as_mut_ptr(), strings.len(), &mut found);
        (!found.is_null()).then(|| CStr::from_ptr(entry.pw_name).to_string_lossy().into_owned())
    }
}
