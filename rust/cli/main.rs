fn main() -> std::process::ExitCode {
    dymokit::main()
}
