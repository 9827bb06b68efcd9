//! The man pages and completions, as man and the shells read them.

use crate::support::session::*;

#[test]
fn man_and_each_shell_know_the_subcommands() {
    let session = Session::prepare("");
    session.sh("$upright manuals share");
    let bash = "bash -c '. share/bash-completion/completions/upright; \
        COMP_WORDS=(upright sensor cal) COMP_CWORD=2; _upright upright cal sensor; echo $COMPREPLY'";
    let fish = "fish -c 'function upright; end; source share/fish/vendor_completions.d/upright.fish; \
        complete -C \"upright sensor cal\"'";
    let zsh = "zsh -n share/zsh/site-functions/_upright && cat share/zsh/site-functions/_upright";
    for (line, words) in [
        ("man -M share/man upright", "/etc/upright/compositor.toml"),
        ("man -M share/man upright-msg", "toggle-lock"),
        ("man -M share/man upright-sensor-calibrate", "--reset"),
        (bash, "calibrate"),
        (fish, "calibrate"),
        (zsh, "calibrate"),
    ] {
        let said = String::from_utf8(session.sh(line)).unwrap();
        assert!(said.contains(words), "{line}: {said}");
    }
}

#[test]
fn a_folder_that_cannot_be_made_is_named() {
    let output = Session::prepare("").upright("manuals config.toml");
    assert_eq!(output.status.code(), Some(1));
    assert!(String::from_utf8_lossy(&output.stderr).contains("cannot write to config.toml"));
}
