//! The real `upright ui`, as a process, against mock services and made-up apps.

mod bar;
mod controls;
mod home;
mod mocks;
mod rig;
mod session;
