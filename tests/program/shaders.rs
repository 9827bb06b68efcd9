//! What Mesa compiles, as its cache on disk shows.

use crate::support::session::*;

/// How many programs a run with these turns puts into an empty cache.
fn compiled_in_run(size: &str, transforms: &[&str]) -> usize {
    let mut session = Session::prepare("");
    let mut command = session.command(UPRIGHT);
    command.args(["--backend", "headless", "--size", size]);
    command.env("MESA_SHADER_CACHE_DIR", session.path("shaders"));
    session.launch(command.env("MESA_DISK_CACHE_MULTI_FILE", "true"));
    session.screenshot();
    for transform in transforms {
        session.sh(&format!("wlr-randr --output HEADLESS-1 --transform {transform}"));
        session.wait_for_rest(transform);
    }
    // Mesa writes the cache from a thread, which it waits for at the end.
    session.sh("$upright msg quit");
    assert!(session.compositor.take().unwrap().0.wait().unwrap().success());
    session.sh("find shaders -type f").split(|byte| *byte == b'\n').count() - 1
}

#[test]
fn the_first_turns_compile_no_shader() {
    for size in ["640x400", "512x300"] {
        let at_start = compiled_in_run(size, &[]);
        assert!(at_start > 10, "Mesa cached only {at_start} programs");
        assert_eq!(compiled_in_run(size, &["90", "270"]), at_start, "at {size}");
    }
}
