mod apps;
mod command_line;
mod config;
mod desktop;
mod doctor;
mod manuals;
mod nested;
