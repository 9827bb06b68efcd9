//! Asks the kernel to run this thread at full speed for the length of a turn.

use std::cell::Cell;

/// `struct sched_attr`, at the size that has the utilization clamps.
#[repr(C)]
#[derive(Default)]
struct SchedAttr {
    size: u32,
    policy: u32,
    flags: u64,
    nice: i32,
    priority: u32,
    runtime: u64,
    deadline: u64,
    period: u64,
    util_min: u32,
    util_max: u32,
}

const FULL_CAPACITY: u32 = 1024;

thread_local! {
    static IS_ON: Cell<bool> = const { Cell::new(false) };
}

/// Whether this thread has asked for it.
pub fn is_on() -> bool {
    IS_ON.get()
}

pub fn set(on: bool) {
    IS_ON.set(on);
    if on {
        keep_from_children();
    }
    let attributes = SchedAttr {
        size: size_of::<SchedAttr>() as u32,
        flags: (libc::SCHED_FLAG_KEEP_ALL | libc::SCHED_FLAG_UTIL_CLAMP_MIN) as u64,
        // -1 gives the clamp back to the system's default.
        util_min: if on { FULL_CAPACITY } else { u32::MAX },
        ..SchedAttr::default()
    };
    let apply = |attributes: &SchedAttr| {
        // SAFETY: the kernel only reads `attributes`, for as many bytes as its first field says.
        unsafe { libc::syscall(libc::SYS_sched_setattr, 0, std::ptr::from_ref(attributes), 0) == 0 }
    };
    // Before Linux 5.11 there is no -1.
    if !apply(&attributes) && (on || !apply(&SchedAttr { util_min: 0, ..attributes })) {
        tracing::debug!("no CPU boost: {}", std::io::Error::last_os_error());
    }
}

/// A thread or a program that starts during a turn would otherwise keep the boost for good. The
/// kernel ignores this flag in a call that keeps the policy, so it takes one of its own.
fn keep_from_children() {
    let mut parameters = libc::sched_param { sched_priority: 0 };
    // SAFETY: the only pointer is to `parameters`, which outlives the calls.
    unsafe {
        libc::sched_getparam(0, &mut parameters);
        let policy = libc::sched_getscheduler(0) | libc::SCHED_RESET_ON_FORK;
        libc::sched_setscheduler(0, policy, &parameters);
    }
}
