//! Real Linux-PAM, with a folder of services of the test's own, through pam_wrapper.

use super::rig::Files;
use std::fs::File;

pub const PASSWORD: &str = "quivzebra";

pub struct Pam {
    /// pam_wrapper numbers its folders in /tmp with no regard for another that does so at once.
    _turn: File,
    pub environment: [(&'static str, String); 3],
}

impl Pam {
    /// `MATRIX` in `stack` stands for a module that knows [`PASSWORD`].
    pub fn new(files: &Files, stack: &str) -> Self {
        let turn = File::create(concat!(env!("CARGO_TARGET_TMPDIR"), "/pam-wrapper")).unwrap();
        rustix::fs::flock(&turn, rustix::fs::FlockOperation::LockExclusive).unwrap();
        if !files.0.path("passwords").exists() {
            Self::set_password(files, PASSWORD);
        }
        Self::set_stack(files, stack);
        let environment = [
            ("LD_PRELOAD", "libpam_wrapper.so".into()),
            ("PAM_WRAPPER", "1".into()),
            ("PAM_WRAPPER_SERVICE_DIR", files.0.path("pam.d").display().to_string()),
        ];
        Self { _turn: turn, environment }
    }

    pub fn set_password(files: &Files, password: &str) {
        files.0.sh(&format!("echo $(id -un):{password}:upright >passwords"));
    }

    pub fn set_stack(files: &Files, stack: &str) {
        let module = files.0.sh("ls /usr/lib/*/pam_wrapper/pam_matrix.so");
        let module = String::from_utf8(module).unwrap();
        let matrix = format!("{} passdb={}", module.trim(), files.0.path("passwords").display());
        files.write("pam.d/upright", stack.replace("MATRIX", &matrix) + "\n");
    }
}
