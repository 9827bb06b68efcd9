fn main() -> std::process::ExitCode {
    upright::main()
}
