mod apps;
mod command_line;
mod config;
mod nested;
