//! The man page and shell completions, made from the definitions of the flags.
//!
//! `--generate` names a [`Document`], and [`print()`] writes it to standard output.

use std::io::{self, Write};

use clap::{Command, CommandFactory, ValueEnum};
use clap_complete::Shell;

use super::arguments::Arguments;

#[derive(Clone, Copy, ValueEnum)]
pub enum Document {
    Man,
    Bash,
    Zsh,
    Fish,
    Powershell,
}

pub fn print(document: Document) -> io::Result<()> {
    let (command, mut text) = (Arguments::command(), Vec::new());
    let shell = match document {
        Document::Man => return clap_mangen::Man::new(command).render(&mut io::stdout()),
        Document::Bash => Shell::Bash,
        Document::Zsh => Shell::Zsh,
        Document::Fish => Shell::Fish,
        Document::Powershell => Shell::PowerShell,
    };
    let name = command.get_name().to_owned();
    // Through a buffer, as the generator panics if it cannot write.
    clap_complete::generate(shell, &mut without_tuning_flag(&command), name, &mut text);
    io::stdout().write_all(&text)
}

/// The generators of completions would offer `--tune`, although it is hidden.
fn without_tuning_flag(command: &Command) -> Command {
    let bare = Command::new(env!("CARGO_BIN_NAME")).version(env!("CARGO_PKG_VERSION"));
    let shown = command.get_arguments().filter(|argument| argument.get_id() != "tune");
    bare.disable_help_flag(true).disable_version_flag(true).args(shown.cloned())
}
