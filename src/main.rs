//! The `ncpanel` command.

fn main() -> std::process::ExitCode {
    ncpanel::command_line()
}
