//! The real `upright ui`, as a process, against mock services and made-up apps.

mod access;
mod bar;
mod controls;
mod dock;
mod home;
mod keyboard;
mod keys;
mod lock;
mod media;
mod mocks;
mod notifications;
mod notifiers;
mod pam;
mod polkit;
mod reader;
mod rig;
mod session;
mod settings;
mod wallpaper;
mod wifi;
