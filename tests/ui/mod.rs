//! The real `upright ui`, as a process, against mock services and made-up apps.

mod access;
mod bar;
mod controls;
mod home;
mod keyboard;
mod keys;
mod lock;
mod mocks;
mod pam;
mod polkit;
mod reader;
mod rig;
mod session;
mod wifi;
