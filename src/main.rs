//! The `beatreel` command.

fn main() -> std::process::ExitCode {
    beatreel::cli::main()
}
