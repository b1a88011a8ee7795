//! The `rngbattery` command.

fn main() -> std::process::ExitCode {
    rngbattery::cli::main()
}
