//! The `dymokit` command.

fn main() -> std::process::ExitCode {
    dymokit::main()
}
