//! `upright manuals`: man pages and shell completions, from the command line's own definition.

use anyhow::{Context, Result};
use clap_complete::Shell;
use std::fs;
use std::path::Path;

/// Where each shell looks, under a data folder.
const COMPLETIONS: [(Shell, &str, &str); 3] = [
    (Shell::Bash, "bash-completion/completions", "upright"),
    (Shell::Zsh, "zsh/site-functions", "_upright"),
    (Shell::Fish, "fish/vendor_completions.d", "upright.fish"),
];

pub fn write(command: clap::Command, data_folder: &Path) -> Result<()> {
    let make = |inside| {
        let folder = data_folder.join(inside);
        fs::create_dir_all(&folder).map(|()| folder)
    };
    let write_all = || {
        for (shell, folder, name) in COMPLETIONS {
            // The generator panics if a write fails, so it gets memory to write to.
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut command.clone(), command.get_name(), &mut script);
            fs::write(make(folder)?.join(name), script)?;
        }
        clap_mangen::generate_to(command.clone(), make("man/man1")?)
    };
    write_all().with_context(|| format!("cannot write to {}", data_folder.display()))
}
