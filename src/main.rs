//! The `beatreel` command.

mod cli;

fn main() -> std::process::ExitCode {
    cli::main()
}
