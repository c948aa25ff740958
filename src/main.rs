//! The `harqsim` command.

fn main() -> std::process::ExitCode {
    harqsim::run_command_line()
}
