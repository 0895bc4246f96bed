//! The `ldic` binary. `docs/cli.md` is its manual.

fn main() -> std::process::ExitCode {
    ldic_cli::ldic()
}
