//! The `ldic-site` binary. `docs/broadcast.md` is its manual.

fn main() -> std::process::ExitCode {
    ldic_cli::ldic_site()
}
