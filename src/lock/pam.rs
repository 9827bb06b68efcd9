//! The few calls that we need of Linux-PAM. The crates for it copy each answer into a `String`,
//! which nothing wipes.

use crate::password::{Remark, Secret};
use std::ffi::{CStr, CString, c_char, c_int, c_uint, c_void};
use std::marker::PhantomData;
use std::ptr::{NonNull, null_mut};
use std::time::Duration;

/// Our file in /etc/pam.d. Without it, PAM goes by `other`.
const SERVICE: &CStr = c"upright";

const SUCCESS: c_int = 0;
const BUF_ERR: c_int = 5;
const AUTH_ERR: c_int = 7;
const AUTHINFO_UNAVAIL: c_int = 9;
const MAXTRIES: c_int = 11;
const CONV_ERR: c_int = 19;
const FAIL_DELAY_ITEM: c_int = 10;
const REFRESH_CRED: c_int = 0x10;
const PROMPT_ECHO_OFF: c_int = 1;
const PROMPT_ECHO_ON: c_int = 2;
const ERROR_MSG: c_int = 3;
const TEXT_INFO: c_int = 4;

#[repr(C)]
struct Message {
    style: c_int,
    text: *const c_char,
}

#[repr(C)]
struct Response {
    text: *mut c_char,
    unused: c_int,
}

#[repr(C)]
struct Conversation {
    converse: unsafe extern "C" fn(
        c_int,
        *const *const Message,
        *mut *mut Response,
        *mut c_void,
    ) -> c_int,
    data: *mut c_void,
}

// By its full name, so that a build needs no development package.
#[link(name = "libpam.so.0", kind = "dylib", modifiers = "+verbatim")]
unsafe extern "C" {
    fn pam_start(
        service: *const c_char,
        user: *const c_char,
        conversation: *const Conversation,
        handle: *mut *mut c_void,
    ) -> c_int;
    fn pam_set_item(handle: *mut c_void, item: c_int, value: *const c_void) -> c_int;
    fn pam_authenticate(handle: *mut c_void, flags: c_int) -> c_int;
    fn pam_setcred(handle: *mut c_void, flags: c_int) -> c_int;
    fn pam_end(handle: *mut c_void, status: c_int) -> c_int;
    safe fn pam_strerror(handle: *mut c_void, status: c_int) -> *const c_char;
}

/// Gets each remark, and answers the questions among them. No answer ends the attempt.
pub trait User {
    fn hear(&self, remark: Remark) -> Option<Secret>;

    /// In place of PAM's own sleep after a failure.
    fn wait_out(&self, delay: Duration);
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Failure(c_int);

impl Failure {
    /// Rather than that PAM could not tell.
    pub fn is_wrong_answer(self) -> bool {
        self.0 == AUTH_ERR
    }

    /// As with a server that is out of reach.
    pub fn may_pass(self) -> bool {
        matches!(self.0, AUTHINFO_UNAVAIL | MAXTRIES)
    }
}

impl std::fmt::Display for Failure {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        // SAFETY: it gives a static string for any number, and does not look at the handle.
        let text = unsafe { CStr::from_ptr(pam_strerror(null_mut(), self.0)) };
        formatter.write_str(&text.to_string_lossy())
    }
}

/// One attempt. Its modules are loaded for as long as it lasts, and its end wipes their copy of the
/// password.
pub struct Transaction<'a> {
    handle: *mut c_void,
    status: c_int,
    user: PhantomData<&'a ()>,
}

impl<'a> Transaction<'a> {
    pub fn start<U: User>(name: &str, user: &'a U) -> Result<Self, Failure> {
        let name = CString::new(name).map_err(|_| Failure(BUF_ERR))?;
        let data = std::ptr::from_ref(user).cast_mut().cast();
        let (conversation, mut handle) =
            (Conversation { converse: converse::<U>, data }, null_mut());
        // SAFETY: PAM copies the strings and the conversation, whose `user` outlives the result.
        let status =
            unsafe { pam_start(SERVICE.as_ptr(), name.as_ptr(), &conversation, &mut handle) };
        if status != SUCCESS {
            return Err(Failure(status));
        }
        // SAFETY: the handle is live, and this item is a function of that type. If the call fails,
        // PAM sleeps by itself.
        unsafe { pam_set_item(handle, FAIL_DELAY_ITEM, delay::<U> as *const c_void) };
        Ok(Self { handle, status, user: PhantomData })
    }

    /// It blocks, also through PAM's delay after a failure.
    pub fn authenticate(mut self) -> Result<(), Failure> {
        // SAFETY: the handle is live until `drop`.
        self.status = unsafe { pam_authenticate(self.handle, 0) };
        if self.status != SUCCESS {
            return Err(Failure(self.status));
        }
        // SAFETY: as above. It renews a Kerberos ticket, and its failure is no reason to stay locked.
        unsafe { pam_setcred(self.handle, REFRESH_CRED) };
        Ok(())
    }
}

impl Drop for Transaction<'_> {
    fn drop(&mut self) {
        // SAFETY: the handle is live, and is not used again.
        unsafe { pam_end(self.handle, self.status) };
    }
}

/// # Safety
/// It is for PAM to call, with `count` messages and a `U` as its data.
unsafe extern "C" fn converse<U: User>(
    count: c_int,
    messages: *const *const Message,
    responses: *mut *mut Response,
    data: *mut c_void,
) -> c_int {
    if count <= 0 || messages.is_null() {
        return CONV_ERR;
    }
    // SAFETY: Linux-PAM passes an array of so many pointers, and the data that `start` gave it.
    let (messages, user) =
        unsafe { (std::slice::from_raw_parts(messages, count as usize), &*data.cast::<U>()) };
    let mut answers = Vec::new();
    for message in messages {
        // SAFETY: each is a live message, whose text is null or a string.
        let Some((style, text)) = (unsafe { message.as_ref().map(|it| (it.style, text_of(it))) })
        else {
            return CONV_ERR;
        };
        let is_question = matches!(style, PROMPT_ECHO_OFF | PROMPT_ECHO_ON);
        let answer = user.hear(match style {
            ERROR_MSG | TEXT_INFO => Remark::Note(text),
            _ if is_question => Remark::Question { text, is_secret: style == PROMPT_ECHO_OFF },
            _ => return CONV_ERR,
        });
        if is_question && answer.is_none() {
            return CONV_ERR;
        }
        answers.push(answer);
    }
    // A module that only tells may leave no place for them.
    if responses.is_null() {
        return SUCCESS;
    }
    let Some(copies) = copied(&answers) else { return BUF_ERR };
    // SAFETY: it is the place that PAM gave for them, and PAM frees them.
    unsafe { responses.write(copies) };
    SUCCESS
}

/// # Safety
/// It is for PAM to call, with a `U` as its data.
unsafe extern "C" fn delay<U: User>(status: c_int, microseconds: c_uint, data: *mut c_void) {
    // SAFETY: PAM passes the data that `start` gave it.
    if let Some(user) = unsafe { data.cast::<U>().as_ref() }.filter(|_| status != SUCCESS) {
        user.wait_out(Duration::from_micros(microseconds.into()));
    }
}

/// # Safety
/// Its text must be null or a string.
unsafe fn text_of(message: &Message) -> String {
    if message.text.is_null() {
        return String::new();
    }
    // SAFETY: as the caller promises.
    unsafe { CStr::from_ptr(message.text) }.to_string_lossy().into_owned()
}

/// In the C library's heap. An answer that there is no memory for is left out, which fails it.
fn copied(answers: &[Option<Secret>]) -> Option<*mut Response> {
    // SAFETY: each block is zeroed, so it holds empty responses or a string's end, and is written
    // only within the size that was asked for.
    unsafe {
        let list =
            NonNull::new(libc::calloc(answers.len(), size_of::<Response>()))?.cast::<Response>();
        for (index, answer) in answers.iter().enumerate() {
            if let Some(text) = answer.as_ref().map(Secret::text)
                && let Some(copy) = NonNull::new(libc::calloc(text.len() + 1, 1).cast::<u8>())
            {
                copy.as_ptr().copy_from_nonoverlapping(text.as_ptr(), text.len());
                list.add(index).as_mut().text = copy.as_ptr().cast();
            }
        }
        Some(list.as_ptr())
    }
}
